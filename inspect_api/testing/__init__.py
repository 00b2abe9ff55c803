"""Testing the finished piles: integrity and static load."""
