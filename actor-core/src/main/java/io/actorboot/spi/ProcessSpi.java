package io.actorboot.spi;

import io.actorboot.ActorContext;

/** The inside of a process. Like its context, for the process's own callbacks only. */
public interface ProcessSpi {

    /** Returns this side of a context. */
    static ProcessSpi of(ActorContext ctx) {
        return (ProcessSpi) ctx;
    }

    /** Offers each later send, forward and deferred reply of this process to the gate. */
    void holdSendsWith(SendGate gate);

    /** Fails the current call with the exception. If the message is not a call, it becomes a dead letter. */
    void reject(RuntimeException rejection);

    /** Treats the current one-way message as a call that nobody waits for, so that its reply may be deferred. */
    void dropReply();

    /** Returns what a {@link SupervisingActor} needs to run its children. */
    Supervision supervision();
}
