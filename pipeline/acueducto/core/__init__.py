"""What every stage shares: findings, workings, units and checks against a norm."""
