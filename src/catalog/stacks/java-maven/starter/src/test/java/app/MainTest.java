package app;

import com.sun.net.httpserver.HttpServer;
import java.io.InputStream;
import java.net.URI;

/** Maven runs the public methods named test... of such a class, with no framework. */
public class MainTest {
    public void testAnswersARequest() throws Exception {
        HttpServer server = Main.serve(0);
        try (InputStream body = URI.create("http://127.0.0.1:" + server.getAddress().getPort()).toURL().openStream()) {
            assert body.readAllBytes().length > 0 : "the answer is empty";
        } finally {
            server.stop(0);
        }
    }
}
