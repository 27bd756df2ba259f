"""The distribution network: sized, solved, checked and fitted out."""
