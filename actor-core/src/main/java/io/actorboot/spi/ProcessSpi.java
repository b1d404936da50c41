package io.actorboot.spi;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.Topic;
import io.actorboot.internal.context.ProcessContext;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The internal operations of a process. Like its context, it works only in the process's own callbacks. */
public interface ProcessSpi {

    /** Returns the internal interface of a context. */
    static ProcessSpi of(ActorContext ctx) {
        return (ProcessSpi) ctx;
    }

    /** Returns the internal interface of the process whose callback runs on this thread, or null if there is none. */
    static @Nullable ProcessSpi current() {
        return ProcessContext.currentOrNull();
    }

    /**
     * Subscribes to whichever topic has the name, now and after each new registration, and gets no notices. If a
     * supervisor has reserved this process's name, the subscription and its queued events belong to the name. They then
     * outlast a restart, and calling this again changes nothing. A topic of another node is asked for every second
     * until it exists, so events that are published meanwhile come only from the topic's buffer.
     */
    void follow(Topic topic);

    /**
     * Registers a quick action that runs when this process is released. Registering the same key again replaces the
     * action.
     */
    void onRelease(Object key, Runnable action);

    /** Returns a consumer that sends notices to this process from any thread. The notices are never dead letters. */
    Consumer<Object> notifier();

    /** Makes this process the head of an application. Its children are the members. */
    void headApplication(String name, Map<String, Object> env);

    /** Fails the current call with the exception. If the message is not a call, it becomes a dead letter. */
    void reject(Exception rejection);

    /** Makes a dead letter of an effect whose transaction may or may not have been committed. */
    void lostInCommit(SendGate.Effect effect);

    /** Treats the current one-way message as a call that nobody waits for, so that its reply may be deferred. */
    void dropReply();

    /** Returns this process's actor. It works even after a kill. */
    Actor actor();

    /** Returns this process's node. It works even after a kill. */
    NodeSpi nodeSpi();

    /** Returns the executor of {@link ActorContext#executor()}. */
    Executor executor();

    /** Returns the key or the name under which the next process would run too, or null if there is none. */
    @Nullable
    Address lastingAddress();

    /** Returns how long this process may take to start. It works even after a kill. */
    Duration startTimeout();

    /** Returns a consumer that ends this process from any thread, before its next message. It cannot be trapped. */
    Consumer<ExitStatus> stopper();

    /** Returns whether this process has been killed. It works even then. */
    boolean wasKilled();

    /** Returns what the current callback has done with its message so far. It works even after a kill. */
    Handling handling();

    /** Makes {@code deferReply} and {@code forward} throw in this callback, for this reason. Null allows them again. */
    void requireReturnedReply(@Nullable String reason);

    /**
     * What a callback has done with its message.
     *
     * @param isUnhandled whether it has no handler for the message
     * @param rejection the exception with which it has refused the message, if it has
     * @param returnsReply whether a caller waits for the value that the callback returns
     * @param onLoss says, from any thread, that the callback's work has been lost. It fails a call that has no answer
     *     yet, and makes any other message a dead letter
     */
    record Handling(
            boolean isUnhandled,
            @Nullable Exception rejection,
            boolean returnsReply,
            Consumer<RuntimeException> onLoss) {}
}
