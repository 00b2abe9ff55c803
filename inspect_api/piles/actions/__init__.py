"""What a member may do to a pile. Each function checks the pile as it stands, and returns the records to write.

Call them under the log's lock, as `Desk.record` does. A push does not come this way: it is stored, then judged.
"""
