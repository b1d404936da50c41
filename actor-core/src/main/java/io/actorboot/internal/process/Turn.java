package io.actorboot.internal.process;

import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Attachments;
import io.actorboot.internal.support.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The state that changes with each message while a process runs.
 *
 * <p>A turn is one run of a process on a runner. Its state includes the envelope being handled, what the handler has
 * said about that envelope, and what is in the thread's MDC. If these fields were in {@link LocalProcess}, they would
 * make every idle process larger, and every message would take a cache line away from the threads that send to the
 * process. So each runner has one {@code Turn}, and uses it again for every process that it runs.
 *
 * <p>Only the runner's thread writes these fields. Another thread may read the current envelope, but must then check
 * that the runner is still running the same process. Features keep what they know about a runner in the attachments.
 */
public final class Turn extends Attachments {

    private static final VarHandle CURRENT = VarHandles.field(MethodHandles.lookup(), "current", Envelope.class);

    final Runner runner;

    /** How many messages have reached a handler in this turn. */
    int handled;

    /** How many messages and calls the process has sent in this turn. */
    int sent;

    /** Whether the current message is timed, and since when. */
    boolean timed;

    long timedSince;

    // What the handler has said about the current message.
    boolean unhandled;
    boolean answeredElsewhere;
    boolean replyDropped;
    boolean forwarded;

    private @Nullable Exception rejection;

    /** Why the current call must be answered by its handler's return value, or null if it need not be. */
    private @Nullable String whyReplyIsRequired;

    /** Whether the current message is a call whose caller blocks, and so may send its next call at once. */
    boolean callerBlocks;

    /**
     * The entries in this thread's MDC that describe a process, apart from its pid. It is null if the pid is not there
     * either.
     */
    @Nullable
    Map<String, String> inMdc;

    /**
     * The copy of the MDC that was taken when the MDC was last cleaned. At first it matches no copy, so that the thread
     * gets an empty MDC, which Logback finds more quickly than a missing one.
     */
    @Nullable
    Map<String, String> cleanMdc = Map.of();

    /**
     * The copy of the MDC that was last examined. {@link #mdcOthers} caches its entries that are not the process's own.
     */
    @Nullable
    Map<String, String> mdcCopy;

    @Nullable
    Map<String, String> mdcOthers;

    /** The envelope whose callback has last sent a large message to a connection. */
    private @Nullable Envelope lastLargeSender;

    private volatile int heartbeats;

    @SuppressWarnings("unused") // through CURRENT
    private @Nullable Envelope current;

    private Turn(Runner runner) {
        this.runner = runner;
    }

    public static Turn of(Runner runner) {
        if (runner.attachment instanceof Turn turn) {
            return turn;
        }
        Turn turn = new Turn(runner);
        runner.attachment = turn;
        return turn;
    }

    void enterCallback(Envelope envelope) {
        unhandled = false;
        answeredElsewhere = false;
        replyDropped = false;
        forwarded = false;
        rejection = null;
        whyReplyIsRequired = null;
        callerBlocks = false;
        CURRENT.setRelease(this, envelope);
    }

    void leaveCallback() {
        CURRENT.setRelease(this, null);
    }

    /** Records a large message to a connection, and returns whether the running callback has sent one before. */
    boolean repeatsLargeSend() {
        Envelope before = lastLargeSender;
        lastLargeSender = current();
        return before == lastLargeSender;
    }

    /** Counts a message that is about to reach a handler. */
    public void countHandled() {
        handled++;
    }

    public void markUnhandled() {
        unhandled = true;
    }

    public void markRejected(Exception exception) {
        rejection = exception;
    }

    @Nullable
    Exception rejection() {
        return rejection;
    }

    public void requireReturnedReply(@Nullable String reason) {
        whyReplyIsRequired = reason;
    }

    void checkMayAnswerLater(String action) {
        if (whyReplyIsRequired != null) {
            throw new IllegalStateException(
                    "The handler cannot " + action + ", because " + whyReplyIsRequired + ". Return the reply instead.");
        }
    }

    /** Treats the current one-way message as a call that nobody waits for. */
    public void dropReply() {
        replyDropped = true;
    }

    public boolean isReplyDropped() {
        return replyDropped;
    }

    /** Returns whether the handler has declined the current message, or has left its answer to somebody else. */
    public boolean isUnanswered() {
        return unhandled || answeredElsewhere;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // only the runner's own thread writes it
    public void heartbeat() {
        heartbeats++;
    }

    /** Returns how many heartbeats handlers have sent on this runner. Safe on any thread. */
    public int heartbeats() {
        return heartbeats;
    }

    /** Returns the envelope whose callback is running, if there is one. Safe on any thread. */
    @Nullable
    Envelope current() {
        return (Envelope) CURRENT.getAcquire(this);
    }
}
