package io.actorboot.spi;

import io.actorboot.ActorContext;
import io.actorboot.Topic;
import java.util.Map;
import java.util.function.Consumer;

/** The internal operations of a process. Like its context, it works only in the process's own callbacks. */
public interface ProcessSpi {

    /** Returns the internal interface of a context. */
    static ProcessSpi of(ActorContext ctx) {
        return (ProcessSpi) ctx;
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
    void reject(RuntimeException rejection);

    /** Treats the current one-way message as a call that nobody waits for, so that its reply may be deferred. */
    void dropReply();
}
