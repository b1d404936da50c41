package io.actorboot.spi;

import io.actorboot.ActorContext;
import io.actorboot.Topic;
import java.util.Map;
import java.util.function.Consumer;

/** The inside of a process. Like its context, for the process's own callbacks only. */
public interface ProcessSpi {

    /** Returns this side of a context. */
    static ProcessSpi of(ActorContext ctx) {
        return (ProcessSpi) ctx;
    }

    /**
     * Subscribes to whichever topic has the name, now and after each new registration, with no notices. If a
     * supervisor keeps this process's name, the subscription and its queued events belong to that name: they outlast
     * a restart, after which this changes nothing. Another node is asked every second until it has the topic, so what
     * is published meanwhile comes only from the topic's buffer.
     */
    void follow(Topic topic);

    /** Runs code, which must be quick, when this process is released. The thing tells such holdings apart. */
    void onRelease(Object key, Runnable action);

    /** Returns a way, usable from any thread, to send this process notices that are never dead letters. */
    Consumer<Object> notifier();

    /** Makes this process the head of an application. Its children are the members. */
    void headApplication(String name, Map<String, Object> env);

    /** Fails the current call with the exception. If the message is not a call, it becomes a dead letter. */
    void reject(RuntimeException rejection);

    /** Treats the current one-way message as a call that nobody waits for, so that its reply may be deferred. */
    void dropReply();
}
