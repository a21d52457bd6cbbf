package apkiln;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;

/** One request, from the client's greeting to the last reply. */
final class Connection implements Runnable {
    private static final int GREETING_MILLIS = 10_000;
    private static final int HEARTBEAT_MILLIS = 500;
    /** How long a tool may go on after its client has left. */
    private static final int GRACE_MILLIS = 10_000;

    private final Host host;
    private final Socket socket;

    Connection(Host host, Socket socket) {
        this.host = host;
        this.socket = socket;
    }

    @Override
    public void run() {
        try (socket) {
            socket.setSoTimeout(GREETING_MILLIS);
            socket.setTcpNoDelay(true);
            DataInputStream in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
            byte[] secret = host.clientSecret.getBytes(StandardCharsets.US_ASCII);
            if (!MessageDigest.isEqual(secret, in.readNBytes(secret.length))) {
                return;
            }
            host.clientCame();
            try {
                socket.getOutputStream().write(host.hostSecret.getBytes(StandardCharsets.US_ASCII));
                serve(new Request(in), new Replies(socket.getOutputStream()));
            } finally {
                host.clientLeft();
            }
        } catch (IOException | InterruptedException left) {
            // There is nobody to tell.
        }
    }

    private void serve(Request request, Replies replies) throws InterruptedException {
        Thread worker = Host.start(request.tool, () -> replies.done(attempt(request, replies)));
        do {
            worker.join(HEARTBEAT_MILLIS);
        } while (worker.isAlive() && replies.heartbeat());
        worker.join(GRACE_MILLIS);
        if (worker.isAlive()) {
            // Java cannot stop one thread.
            host.retire();
        }
    }

    private boolean attempt(Request request, Replies replies) {
        try {
            switch (request.tool) {
                case "javac":
                    return Javac.run(request, replies);
                case "D8":
                case "L8":
                case "R8":
                case "tracereferences.TraceReferences":
                    return Dexer.run(request, replies);
                case "Kotlin":
                    return Kotlinc.run(request, replies);
                case "KSP":
                    return Ksp.run(request, replies);
                case "Safe Args":
                    return SafeArgs.run(request, replies);
                case "stop":
                    host.end();
                    return true;
                default:
                    throw new IllegalArgumentException("there is no tool " + request.tool);
            }
        } catch (Throwable thrown) {
            replies.crash(request.tool, thrown);
            return false;
        }
    }
}
