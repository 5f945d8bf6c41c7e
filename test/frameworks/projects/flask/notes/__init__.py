from flask import Flask


def create_app():
    app = Flask(__name__)

    @app.get("/")
    def index():
        return "first answer"

    return app
