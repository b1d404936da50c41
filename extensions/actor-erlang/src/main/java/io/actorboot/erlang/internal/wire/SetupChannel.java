package io.actorboot.erlang.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Cancellable;
import io.actorboot.net.spi.Pipe;
import io.actorboot.spi.TimeSource;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A short exchange of messages with a peer that is not authenticated: a handshake, or a request to epmd.
 *
 * <p>The owner says which message it expects next, and the channel calls back when the whole message has arrived. Bytes
 * that are not expected fail the exchange. The exchange may take 5 seconds, and each message may have 4 KB.
 */
public final class SetupChannel implements Pipe.Listener {

    private static final Duration TIMEOUT = Duration.ofSeconds(5);
    private static final int MAX_MESSAGE_BYTES = 4_096;

    public final Pipe pipe;

    private final int prefixSize;
    private final Cancellable timer;
    private Consumer<String> failed;
    private @Nullable String peerCloseReason;
    private ByteBuffer readBuffer = ByteBuffer.allocate(0);
    private @Nullable Consumer<ByteBuffer> nextStep;
    private Pipe.@Nullable Listener successor;
    private boolean isDone;

    /**
     * @param prefixSize the size in bytes of the length before each message
     * @param failed called once with the reason if the exchange fails before it is finished or handed over
     */
    public SetupChannel(Pipe pipe, int prefixSize, TimeSource time, Consumer<String> failed) {
        this.pipe = pipe;
        this.prefixSize = prefixSize;
        this.failed = failed;
        this.timer = time.schedule(TIMEOUT.toNanos(), () -> pipe.execute(() -> fail("it has not answered within 5 s")));
    }

    /** Starts reading. Call {@link #expect} or {@link #expectBytes} first. */
    public void start() {
        pipe.start(this);
    }

    public boolean isDone() {
        return isDone;
    }

    /** Sends the bytes before the buffer's position, with their length as a prefix. */
    public void send(ByteBuffer message) {
        ByteBuffer framed = ByteBuffer.allocate(Integer.BYTES + message.position())
                .putInt(message.position())
                .put(message.flip());
        pipe.write(framed.array(), Integer.BYTES - prefixSize, framed.capacity() - Integer.BYTES + prefixSize);
        pipe.flush();
    }

    /** Returns a buffer for one message, which begins with the tag. */
    public static ByteBuffer newMessage(int tag) {
        return ByteBuffer.allocate(MAX_MESSAGE_BYTES).put((byte) tag);
    }

    public static ByteBuffer putText(ByteBuffer message, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return message.putShort((short) bytes.length).put(bytes);
    }

    public static String text(ByteBuffer message, int length) {
        byte[] bytes = new byte[length];
        message.get(bytes);
        return new String(bytes, UTF_8);
    }

    public void expect(Consumer<ByteBuffer> step) {
        expectBytes(prefixSize, header -> {
            int length = prefixSize == Short.BYTES ? header.getChar() : header.getInt();
            if (length < 1 || length > MAX_MESSAGE_BYTES) {
                fail("it does not speak this protocol, or only one of the two sides speaks TLS");
            } else {
                expectBytes(length, step);
            }
        });
    }

    public void expectBytes(int count, Consumer<ByteBuffer> step) {
        readBuffer = ByteBuffer.allocate(count);
        nextStep = step;
    }

    /** Sets the failure reason to report if the peer closes the socket after this call. */
    public void setPeerCloseReason(String reason) {
        peerCloseReason = reason;
    }

    /**
     * Removes the time limit, so that the pipe stays open until the peer closes it. {@code ended} is then called with
     * the reason.
     */
    public void keepOpen(Consumer<String> ended) {
        timer.cancel();
        failed = ended;
    }

    /** Gives the pipe to another listener, which also gets the remaining bytes of the current read. */
    public void handOver(Pipe.Listener listener) {
        timer.cancel();
        isDone = true;
        successor = listener;
        pipe.start(listener);
    }

    public void finish() {
        timer.cancel();
        isDone = true;
        pipe.close();
    }

    public void fail(String reason) {
        if (!isDone) {
            finish();
            failed.accept(reason);
        }
    }

    @Override
    public void received(ByteBuffer bytes) {
        while (!isDone && bytes.hasRemaining()) {
            Consumer<ByteBuffer> step = nextStep;
            if (step == null) {
                fail("it has spoken out of turn");
                return;
            }
            int count = Math.min(bytes.remaining(), readBuffer.remaining());
            readBuffer.put(bytes.slice(bytes.position(), count));
            bytes.position(bytes.position() + count);
            if (!readBuffer.hasRemaining()) {
                nextStep = null;
                try {
                    step.accept(readBuffer.flip());
                } catch (BufferUnderflowException e) {
                    fail("one of its messages is too short");
                }
            }
        }
        if (successor != null && bytes.hasRemaining()) {
            successor.received(bytes);
        }
    }

    @Override
    public void writable() {}

    @Override
    public void closed(String reason) {
        fail(peerCloseReason != null && reason.equals(Pipe.CLOSED_BY_PEER) ? peerCloseReason : reason);
    }
}
