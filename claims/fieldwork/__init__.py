"""What is found in the field: appraisals, signed actas and disputes."""
