"""The forms that change the plant. Each is a description; one view and one template serve them all."""
