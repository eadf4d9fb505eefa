"""Ozyoruk, Erkip and Ararat (2021): Tables 3 to 25, and pictures of our own."""
