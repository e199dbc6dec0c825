"""The scripts that make the resources. They are left out of the wheel."""
