package io.actorboot.spring.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.io.BytesReceived;
import io.actorboot.io.TextReceived;
import io.actorboot.spi.io.IoAccount;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What one WebSocket client has sent and its target has not handled yet. It joins the parts of a message, counts them
 * in the client's account, and tells the reader when to pause. One reader calls it, one call at a time.
 *
 * <p>This object's lock guards its fields. It is never held while the connection is called.
 */
public final class ClientInput {

    /** Reading from a client pauses while this many of its messages wait for the target. */
    private static final int MAX_UNHANDLED = 16;

    /** The memory that a message takes in the target's mailbox, in addition to its bytes. */
    private static final int MAILBOX_ENTRY = 384;

    private final WebClientConnection connection;
    private final IoAccount account;
    private @Nullable ByteAccumulator parts;
    private long undecoded;
    private int unhandled;
    private boolean hasResponded = true;
    private boolean dropsAll;

    /** The reader's callback, while the reader is paused. */
    private @Nullable Runnable resume;

    ClientInput(WebClientConnection connection, IoAccount account) {
        this.connection = connection;
        this.account = account;
    }

    /**
     * Returns whether the reader may continue. If not, {@code askAgain} runs later, on a thread that may block. It may
     * also run when it is not needed.
     */
    public synchronized boolean mayRead(Runnable askAgain) {
        boolean mayRead = dropsAll || (unhandled < MAX_UNHANDLED && account.mayRead(askAgain));
        hasResponded |= resume != null;
        resume = mayRead ? null : askAgain;
        return mayRead;
    }

    /** Sets how many bytes the reader holds that it has not passed to {@link #add} yet. */
    public synchronized void setUndecoded(long bytes) {
        if (bytes != undecoded) {
            hasResponded |= bytes > undecoded;
            undecoded = bytes;
            countPartial();
        }
    }

    private void countPartial() {
        account.setPartial(undecoded + (parts == null ? 0 : parts.size()));
    }

    /** Returns whether messages that were read before the socket closed may still be added, however many wait. */
    public boolean hasRoomForLastMessages() {
        return account.mayRead(() -> {});
    }

    /** Adds a part of a message, and passes the message to the target after its last part. */
    public void add(ByteBuffer part, boolean isText, boolean isLast) {
        add(part, isText, isLast, 0);
    }

    /** The last argument says how many undecoded bytes the reader holds after this part. */
    public void add(ByteBuffer part, boolean isText, boolean isLast, long stillUndecoded) {
        byte[] whole = null;
        boolean isTooLarge;
        synchronized (this) {
            hasResponded = true;
            if (dropsAll || account.isClosed()) {
                return;
            }
            undecoded = stillUndecoded;
            isTooLarge = (parts == null ? 0L : parts.size()) + part.remaining()
                    > connection.route().maxSize();
            if (isTooLarge) {
                dropAll();
            } else {
                parts = parts == null ? new ByteAccumulator(part.remaining()) : parts;
                parts.add(part);
                if (isLast) {
                    whole = parts.toArray();
                } else {
                    countPartial();
                }
            }
        }
        if (isTooLarge) {
            connection.tooLarge();
        } else if (whole != null) {
            deliver(whole, isText);
        }
    }

    private void deliver(byte[] bytes, boolean isText) {
        String text;
        try {
            text = isText ? StrictText.decode(bytes, UTF_8) : null;
        } catch (CharacterCodingException e) {
            dropAll();
            connection.notUtf8();
            return;
        }
        // A string takes two bytes for each character, unless all its characters are Latin-1.
        long size = MAILBOX_ENTRY + (text == null || text.length() == bytes.length ? bytes.length : 2L * text.length());
        synchronized (this) {
            unhandled++;
            parts = null;
            account.completePartial(size);
            if (undecoded > 0) {
                countPartial();
            }
        }
        CompletableFuture<?> handled = connection.deliverToTarget(
                self -> text == null ? new BytesReceived(self, bytes) : new TextReceived(self, text));
        var unused = handled.whenComplete((done, failure) -> handled(size));
    }

    private void handled(long size) {
        account.removeUnhandled(size);
        Runnable askAgain;
        synchronized (this) {
            askAgain = unhandled-- == MAX_UNHANDLED ? resume : null;
        }
        if (askAgain != null) {
            askAgain.run();
        }
    }

    public synchronized void pongReceived() {
        hasResponded = true;
    }

    synchronized boolean isInMessage() {
        return parts != null || undecoded > 0;
    }

    /**
     * Returns whether the client has sent anything since the last call. A client that the node may not have read gets
     * the benefit of the doubt.
     */
    synchronized boolean respondedSinceLastPing() {
        boolean mayBeUnread = unhandled > 0 || resume != null;
        boolean responded = hasResponded || mayBeUnread;
        hasResponded = mayBeUnread;
        return responded;
    }

    /** Drops the unfinished message and all later ones. The reader continues, so that it sees the socket close. */
    synchronized void dropAll() {
        dropsAll = true;
        parts = null;
        countPartial();
        if (resume != null) {
            connection.inBackground(resume);
        }
    }
}
