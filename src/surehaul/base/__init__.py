"""What every part uses: the input error, arrays, lots and number formats."""
