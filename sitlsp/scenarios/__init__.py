"""What-ifs: changes to a plant, and their plans set fairly against the base plan."""
