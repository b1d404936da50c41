package io.actorboot.erlang.internal.wire;

import io.actorboot.erlang.internal.term.BadTermException;
import io.actorboot.net.spi.ReassemblyBudget;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Assembles messages from frames and fragments, however the bytes are split between reads.
 *
 * <p>If a message exceeds a limit, the reader keeps only its beginning, which names the sender and the target. The
 * message can then be refused without closing the connection. Bytes that are not a valid frame cause a
 * {@link BadTermException}.
 */
public final class FrameReader {

    private static final int TRUNCATED_SIZE = 8_192;
    private static final int MAX_UNFINISHED = 10_000;

    /** How many messages of the maximum size may be buffered at once. */
    private static final int MAX_BUFFERED_MESSAGES = 8;

    /** The memory of an unfinished message, in addition to its bytes. */
    private static final int MESSAGE_OVERHEAD = 256;

    private static final int PASS_THROUGH = 112;

    private final int maxSize;
    private final ReassemblyBudget.Reader reassembly;
    private final Listener listener;
    private final Map<Long, Message> unfinished = new HashMap<>();

    /** Collects a frame's length, and then its header. */
    private final ByteBuffer header = ByteBuffer.allocate(23).limit(Integer.BYTES);

    private @Nullable Message current;
    private long frameBytesLeft;
    private long bufferedBytes;

    public FrameReader(int maxSize, ReassemblyBudget.Reader reassembly, Listener listener) {
        this.reassembly = reassembly;
        this.maxSize = maxSize;
        this.listener = listener;
    }

    public void read(ByteBuffer bytes) {
        while (bytes.hasRemaining()) {
            if (current == null) {
                header.put(bytes.get());
                if (!header.hasRemaining()) {
                    readHeader();
                }
            } else {
                int count = (int) Math.min(frameBytesLeft, bytes.remaining());
                current.add(bytes.slice(bytes.position(), count));
                bytes.position(bytes.position() + count);
                frameBytesLeft -= count;
            }
            if (current != null && frameBytesLeft == 0) {
                endFrame(current);
            }
        }
    }

    /**
     * Begins the frame's content if the header is complete, and otherwise makes room for the next part of the header.
     */
    private void readHeader() {
        long length = Integer.toUnsignedLong(header.getInt(0));
        int have = header.position() - Integer.BYTES;
        if (length == 0) {
            header.clear().limit(Integer.BYTES);
            listener.tick();
            return;
        }
        int need = have == 0 ? 1 : headerSize(have);
        if (need > length) {
            throw new BadTermException("a frame is shorter than its header");
        }
        if (have < need) {
            header.limit(Integer.BYTES + need);
            return;
        }
        int kind = have == 1 ? FrameWriter.WHOLE : header.get(5);
        if (have > 1 && kind != FrameWriter.NEXT_FRAGMENT && header.get(header.position() - 1) != 0) {
            throw new BadTermException("it uses an atom cache, which was not agreed");
        }
        current = kind == FrameWriter.WHOLE ? new Message(0, 1) : fragment(kind, header.getLong(6), header.getLong(14));
        frameBytesLeft = length - have;
    }

    private int headerSize(int have) {
        int first = header.get(4) & 0xFF;
        if (first == PASS_THROUGH) {
            return 1;
        }
        if (first != FrameWriter.VERSION) {
            throw new BadTermException("no frame begins with the byte " + first);
        }
        return have == 1
                ? 2
                : switch (header.get(5)) {
                    case FrameWriter.WHOLE -> 3;
                    case FrameWriter.FIRST_FRAGMENT -> 19;
                    case FrameWriter.NEXT_FRAGMENT -> 18;
                    default -> throw new BadTermException("a frame is of no known kind");
                };
    }

    private Message fragment(int kind, long sequence, long left) {
        Message begun = unfinished.remove(sequence);
        if (kind == FrameWriter.FIRST_FRAGMENT && begun == null && left >= 1) {
            return new Message(sequence, left);
        }
        if (kind == FrameWriter.NEXT_FRAGMENT && begun != null && begun.fragmentsLeft == left) {
            return begun;
        }
        throw new BadTermException("a fragment is out of order");
    }

    private void endFrame(Message message) {
        current = null;
        header.clear().limit(Integer.BYTES);
        if (--message.fragmentsLeft == 0) {
            bufferedBytes -= message.size;
            message.deliver();
        } else if (unfinished.size() < MAX_UNFINISHED) {
            unfinished.put(message.sequence, message);
            message.countHead();
        } else {
            throw new BadTermException("it has begun more than " + MAX_UNFINISHED + " messages at once");
        }
    }

    private final class Message {

        final long sequence;
        long fragmentsLeft;

        /** The first bytes, which are kept even if the message is refused. */
        byte[] head = {};

        ReassemblyBudget.@Nullable PartialMessage rest;
        int countedHead;
        int size;

        @Nullable
        String problem;

        Message(long sequence, long fragments) {
            this.sequence = sequence;
            this.fragmentsLeft = fragments;
        }

        void add(ByteBuffer part) {
            long wanted = (long) size + part.remaining();
            if (problem == null && wanted > maxSize) {
                problem = "it is larger than the limit of " + maxSize + " bytes";
            } else if (problem == null
                    && wanted > TRUNCATED_SIZE
                    && bufferedBytes + part.remaining() > (long) MAX_BUFFERED_MESSAGES * maxSize) {
                problem = "more than " + (long) MAX_BUFFERED_MESSAGES * maxSize
                        + " bytes of large messages are on their way at once";
            }
            int next = (int) (problem == null ? wanted : Math.min(wanted, TRUNCATED_SIZE));
            int headSize = Math.min(next, TRUNCATED_SIZE);
            if (headSize > head.length) {
                head = Arrays.copyOf(head, Math.clamp(2L * size, headSize, TRUNCATED_SIZE));
            }
            if (headSize > size) {
                part.get(head, size, headSize - size);
            }
            if (next > TRUNCATED_SIZE) {
                // Erlang's fragments are of one size, except for the last.
                long expected = Math.clamp(fragmentsLeft, 1, 1 << 20) * frameBytesLeft;
                rest = rest != null ? rest : reassembly.begin(Math.min(expected, maxSize));
                rest.add(part);
            } else if (rest != null) {
                rest.drop();
                rest = null;
            }
            bufferedBytes += next - size;
            size = next;
        }

        /** Counts the head of a message that waits for its next fragment. A peer can have thousands of them. */
        void countHead() {
            int change = head.length + MESSAGE_OVERHEAD - countedHead;
            countedHead += change;
            if (change > 0 && !reassembly.addOverhead(change)) {
                throw new BadTermException("it has begun more messages at once than this node has room for");
            }
        }

        void deliver() {
            if (countedHead > 0) {
                reassembly.addOverhead(-countedHead);
            }
            if (rest == null) {
                listener.message(ByteBuffer.wrap(head, 0, size), problem);
                return;
            }
            byte[] whole = rest.finish(head);
            listener.message(ByteBuffer.wrap(whole == null ? head : whole), whole == null ? rest.whyDropped() : null);
        }
    }

    /** Receives ticks and complete messages. */
    public interface Listener {

        void tick();

        /**
         * Receives a control message and its payload. If {@code problem} is not null, the bytes are truncated, and
         * {@code problem} says why.
         */
        void message(ByteBuffer terms, @Nullable String problem);
    }
}
