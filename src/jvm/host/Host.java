package apkiln;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Base64;

/**
 * The one Java process: it takes requests on a loopback port, and runs a compiler for each.
 *
 * <p>It publishes its port and two secrets in a folder that only its owner can read. A client proves itself with the
 * first, and the host with the second.
 */
final class Host {
    private static final Duration TICK = Duration.ofMillis(200);
    /** After this long with no work, a build is taken to be over. */
    private static final Duration REST = Duration.ofMillis(400);

    final String clientSecret = secret();
    final String hostSecret = secret();
    private final Path addressFile;
    private final ServerSocket server;
    private final String address;
    private int clients;
    private long lastUse = System.nanoTime();
    private boolean hasRested = true;

    private Host(Path addressFile) throws IOException {
        this.addressFile = addressFile;
        server = new ServerSocket(0, 0, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
        address = ProcessHandle.current().pid() + " " + server.getLocalPort() + " " + clientSecret + " " + hostSecret;
    }

    /** Takes the file for its address, and its idle seconds. With none of those it ends when its input does. */
    public static void main(String[] arguments) throws IOException, InterruptedException {
        Host host = new Host(Path.of(arguments[0]));
        host.publish();
        start("listener", host::listen);
        if (arguments.length > 1) {
            host.watch(Duration.ofSeconds(Long.parseLong(arguments[1])));
        } else {
            System.in.transferTo(OutputStream.nullOutputStream());
        }
        host.end();
    }

    static Thread start(String name, Runnable work) {
        // Compilers recurse as deep as the expressions that they are given.
        Thread thread = new Thread(null, work, name, 64 << 20);
        thread.start();
        return thread;
    }

    private static String secret() {
        byte[] bytes = new byte[24];
        new SecureRandom().nextBytes(bytes);
        return Base64.getEncoder().encodeToString(bytes);
    }

    private void publish() throws IOException {
        Path draft = Files.createTempFile(addressFile.getParent(), "address", null);
        Files.writeString(draft, address);
        Files.move(draft, addressFile, StandardCopyOption.ATOMIC_MOVE);
    }

    private void listen() {
        try {
            while (true) {
                Socket socket = server.accept();
                start("connection", new Connection(this, socket));
            }
        } catch (IOException failure) {
            failure.printStackTrace();
            end();
        }
    }

    /** Returns when this host has long been idle, or is idle and can no longer be found. */
    private void watch(Duration patience) throws InterruptedException {
        while (true) {
            Thread.sleep(TICK.toMillis());
            synchronized (this) {
                Duration idle = Duration.ofNanos(System.nanoTime() - lastUse);
                if (clients > 0) {
                    continue;
                }
                if (idle.compareTo(patience) > 0 || !isPublished()) {
                    return;
                }
                if (idle.compareTo(REST) > 0 && !hasRested) {
                    hasRested = true;
                    Heap.tidy();
                }
            }
        }
    }

    synchronized void clientCame() {
        clients++;
    }

    synchronized void clientLeft() {
        clients--;
        lastUse = System.nanoTime();
        hasRested = false;
    }

    private boolean isPublished() {
        try {
            return Files.readString(addressFile).equals(address);
        } catch (IOException gone) {
            return false;
        }
    }

    /** Sends later builds to another host. This one ends when those that it serves are done. */
    void retire() {
        try {
            if (isPublished()) {
                Files.delete(addressFile);
            }
        } catch (IOException failure) {
            failure.printStackTrace();
        }
    }

    /** Ends at once. A compiler's shutdown hook could wait for ever. */
    void end() {
        retire();
        Runtime.getRuntime().halt(0);
    }
}
