"""The manager's question: what would each way of firing earn, on these people, shops and days?"""
