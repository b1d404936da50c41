package io.actorboot.internal.process;

import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What changes with each message while a process runs. There is one for each runner, used again for each turn: were
 * these fields in the process, every message would take a cache line away from those who send to it.
 */
public final class Turn {

    private static final VarHandle CURRENT = VarHandles.field(MethodHandles.lookup(), "current", Envelope.class);

    final Runner runner;

    /** How many messages have reached a handler in this turn. */
    int handled;

    /** Whether the current message is timed, and since when. */
    boolean timed;

    long timedSince;

    // What the handler has said about the current message.
    boolean unhandled;
    boolean answeredElsewhere;
    boolean replyDropped;
    boolean forwarded;

    /** Whether the current message is a call whose caller blocks, and so may send the next at once. */
    boolean callerBlocks;

    /**
     * The entries that are in this thread's MDC on a process's behalf, apart from its pid. Null if not even that is.
     */
    @Nullable
    Map<String, String> inMdc;

    /** The copy of the MDC from when it was last cleaned. */
    @Nullable
    Map<String, String> cleanMdc;

    /** The copy of the MDC that was last looked at, and what in it is not the process's own. */
    @Nullable
    Map<String, String> mdcCopy;

    @Nullable
    Map<String, String> mdcOthers;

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
        callerBlocks = false;
        CURRENT.setRelease(this, envelope);
    }

    void leaveCallback() {
        CURRENT.setRelease(this, null);
    }

    /** Counts a message that is about to reach a handler. */
    public void countHandled() {
        handled++;
    }

    public void markUnhandled() {
        unhandled = true;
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

    /** Any thread. */
    public int heartbeats() {
        return heartbeats;
    }

    /** The envelope whose callback is running. Any thread. */
    @Nullable
    Envelope current() {
        return (Envelope) CURRENT.getAcquire(this);
    }
}
