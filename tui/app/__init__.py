"""The full-screen app.

A key goes from `app` to the `session`, which holds all state and knows no widget. The `painter`
then reads the session, and puts what has changed into the `widgets`.
"""
