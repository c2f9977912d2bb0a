"""What every change of the plant or the demand goes through."""
