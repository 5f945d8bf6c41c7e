import unittest
from http.client import HTTPConnection
from threading import Thread

from app import Handler, Server


class AppTest(unittest.TestCase):
    def test_answers_a_request(self):
        with Server(("127.0.0.1", 0), Handler) as server:
            Thread(target=server.handle_request).start()
            connection = HTTPConnection(*server.server_address)
            connection.request("GET", "/")
            with connection.getresponse() as response:
                self.assertEqual(response.status, 200)
                self.assertTrue(response.read())
