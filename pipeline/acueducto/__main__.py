"""`python -m acueducto`, for machines where the scripts folder is not on the PATH."""

from acueducto.cli.main import main

if __name__ == "__main__":
    main()
