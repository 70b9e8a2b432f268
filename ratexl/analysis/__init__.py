"""What re-runs the pricing: intervals, sensitivity, comparison and batches."""
