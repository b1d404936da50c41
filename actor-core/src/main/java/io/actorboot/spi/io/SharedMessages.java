package io.actorboot.spi.io;

import java.util.Arrays;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The large messages that wait to be written, each content once. A broadcast gives every client an equal message, and
 * so does a popular response. The clients then hold one array together, and the budget counts it once.
 */
final class SharedMessages {
    private final ConcurrentHashMap<Message, Message> messages = new ConcurrentHashMap<>();
    private final AtomicLong bytes = new AtomicLong();
    private final AtomicLong savedBytes = new AtomicLong();

    /** Returns the size of the distinct messages. */
    long bytes() {
        return bytes.get();
    }

    /** Returns how much more the messages would take if each client had its own. */
    long savedBytes() {
        return savedBytes.get();
    }

    /** Joins the holders of an equal message, and returns that message. Returns null if there is none. */
    @Nullable
    Message join(Message candidate) {
        Message found = messages.computeIfPresent(candidate, (key, present) -> present.addHolder());
        if (found != null) {
            savedBytes.addAndGet(found.bytes.length);
        }
        return found;
    }

    /** Like {@link #join}, but adds the candidate and returns it if there is no equal message. */
    Message hold(Message candidate) {
        Message held = messages.compute(candidate, (key, present) -> (present == null ? key : present).addHolder());
        (held == candidate ? bytes : savedBytes).addAndGet(held.bytes.length);
        return held;
    }

    /** Returns how many bytes are free now: the message's size after its last holder, and otherwise zero. */
    long release(Message message) {
        boolean wasLast = messages.compute(message, (key, present) -> --key.holders == 0 ? null : present) == null;
        (wasLast ? bytes : savedBytes).addAndGet(-message.bytes.length);
        return wasLast ? message.bytes.length : 0;
    }

    /** An array that is compared by its content. It has an order, so that colliding checksums stay cheap to find. */
    static final class Message implements Comparable<Message> {
        final byte[] bytes;

        private final int checksum;

        /** It changes only inside the map's atomic operations. */
        private int holders;

        Message(byte[] bytes) {
            CRC32C crc = new CRC32C();
            crc.update(bytes);
            this.bytes = bytes;
            this.checksum = (int) crc.getValue();
        }

        private Message addHolder() {
            holders++;
            return this;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Message message
                    && checksum == message.checksum
                    && Arrays.equals(bytes, message.bytes);
        }

        @Override
        public int hashCode() {
            return checksum;
        }

        @Override
        public int compareTo(Message other) {
            return Arrays.compare(bytes, other.bytes);
        }
    }
}
