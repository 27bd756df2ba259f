"""What `acueducto init` writes: campaign.toml, a blank for each field file, and a census form."""
