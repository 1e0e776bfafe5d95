"""Three papers on welfare and fiscal policy, made executable and checked."""
