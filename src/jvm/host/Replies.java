package apkiln;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** What goes back to the client, from any thread. Each reply is a letter, some strings and some numbers. */
final class Replies {
    enum Severity {
        WARNING,
        ERROR,
    }

    /** A place in a file. Lines and columns count from 1, columns in UTF-16 units, and 0 is unknown. */
    static final class Place {
        static final Place NOWHERE = new Place("", 0, 0);

        private final String file;
        private final int[] position;

        Place(String file, int line, int column) {
            this.file = file;
            position = new int[] {line, column};
        }
    }

    private static final int FRAMES_SHOWN = 5;

    private final DataOutputStream out;

    Replies(OutputStream out) {
        this.out = new DataOutputStream(new BufferedOutputStream(out));
    }

    /** Says that this process still runs. Returns whether the client still listens. */
    boolean heartbeat() {
        return send('.', new int[0]);
    }

    void message(Severity severity, Place place, String text) {
        send(severity == Severity.ERROR ? 'E' : 'W', place.position, place.file, text);
    }

    /** Names a source that the compiler chose to compile. */
    void compiled(String file) {
        send('C', new int[0], file);
    }

    /** Reports that {@code who} threw, with the first cause and where that arose. */
    void crash(String who, Throwable thrown) {
        thrown.printStackTrace();
        Throwable cause = thrown;
        for (int depth = 0; cause.getCause() != null && depth < 100; depth++) {
            cause = cause.getCause();
        }
        StringBuilder text = new StringBuilder(who + " threw " + cause);
        Arrays.stream(cause.getStackTrace()).limit(FRAMES_SHOWN).forEach(frame -> text.append("\nat ").append(frame));
        message(Severity.ERROR, Place.NOWHERE, text.toString());
    }

    void done(boolean succeeded) {
        send(succeeded ? 'S' : 'F', new int[0]);
    }

    private synchronized boolean send(char kind, int[] numbers, String... texts) {
        try {
            out.writeByte(kind);
            for (String text : texts) {
                byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
                out.writeInt(bytes.length);
                out.write(bytes);
            }
            for (int number : numbers) {
                out.writeInt(Math.max(number, 0));
            }
            out.flush();
            return true;
        } catch (IOException left) {
            return false;
        }
    }
}
