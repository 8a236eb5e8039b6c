"""Speed, memory and accuracy, each measured beside a yardstick in one run."""
