load_from:
  - python_module:
      module_name: acueducto_assets.definitions
      location_name: acueducto
