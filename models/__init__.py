"""What is learned or scored."""
