package io.actorboot.net.internal.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.ActorException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;

/**
 * Parses the event stream of one response, as the HTML standard specifies. An incomplete event at the end of the stream
 * is dropped.
 */
final class SseParser {

    private static final int MAX_RETRY_DIGITS = 9;

    private final int maxSize;
    private final Listener listener;
    private ByteArrayOutputStream line = new ByteArrayOutputStream();
    private StringBuilder data = new StringBuilder(0);
    private String name = "";
    private String id;
    private int dataBytes;
    private boolean afterCarriageReturn;
    private boolean isFirstLine = true;

    SseParser(String lastId, int maxSize, Listener listener) {
        this.id = lastId;
        this.maxSize = maxSize;
        this.listener = listener;
    }

    /** Returns an upper bound on the memory of the incomplete event. */
    long heldBytes() {
        return 2L * line.size() + Character.BYTES * ((long) data.capacity() + name.length() + id.length());
    }

    /**
     * Consumes bytes up to the end of the next event, so that the caller can stop between events. Throws
     * {@link ActorException} if an event is too large.
     */
    void feed(ByteBuffer bytes) {
        boolean atEventEnd = false;
        while (bytes.hasRemaining() && !atEventEnd) {
            byte next = bytes.get();
            if (next == '\r' || (next == '\n' && !afterCarriageReturn)) {
                atEventEnd = line.size() == 0;
                endLine();
            } else if (next != '\n') {
                if (line.size() + dataBytes >= maxSize) {
                    throw new ActorException(
                            "an event is over the limit of " + maxSize + " bytes. Raise it with withMaxSize");
                }
                line.write(next);
            }
            afterCarriageReturn = next == '\r';
        }
    }

    private void endLine() {
        String text = line.toString(UTF_8);
        int size = line.size();
        line = new ByteArrayOutputStream();
        text = isFirstLine && text.startsWith("\uFEFF") ? text.substring(1) : text;
        isFirstLine = false;
        if (text.isEmpty()) {
            dispatch();
            return;
        }
        int colon = text.indexOf(':');
        String value = colon < 0 ? "" : text.substring(text.startsWith(" ", colon + 1) ? colon + 2 : colon + 1);
        switch (colon < 0 ? text : text.substring(0, colon)) {
            case "data" -> {
                data.append(value).append('\n');
                dataBytes += size;
            }
            case "event" -> name = value;
            case "id" -> id = value.contains("\0") ? id : value;
            case "retry" -> retry(value);
            default -> {} // a comment, or a field of a later standard
        }
    }

    private void retry(String value) {
        if (!value.isEmpty() && value.chars().allMatch(c -> c >= '0' && c <= '9')) {
            String digits = value.replaceFirst("^0+(?=.)", "");
            listener.retry(
                    Duration.ofMillis(digits.length() > MAX_RETRY_DIGITS ? 1_000_000_000 : Long.parseLong(digits)));
        }
    }

    private void dispatch() {
        listener.lastId(id);
        if (!data.isEmpty()) {
            listener.event(name.isEmpty() ? "message" : name, data.substring(0, data.length() - 1), id);
        }
        data = new StringBuilder(0);
        dataBytes = 0;
        name = "";
    }

    interface Listener {
        /** The id is the most recent id in the stream, or empty if there has been none. */
        void event(String name, String data, String id);

        void lastId(String id);

        void retry(Duration delay);
    }
}
