"""The parts that the pages arrange. Each takes the workspace and draws itself."""
