package io.actorboot.spi;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import org.jspecify.annotations.Nullable;

/** An actor that stands in for another object, such as a Spring bean. */
public interface HostedActor extends Actor {

    /** Returns the name that its counters go by. */
    String component();

    /** Returns the class to show in logs and listings. */
    Class<?> actorClass();

    /** Runs a contract's method and returns the reply, or calls {@link ActorContext#unhandled()}. */
    @Nullable
    Object onContract(ActorContext ctx, ContractCall call) throws Exception;

    /**
     * Returns the gate for what its processes send, publish, forward and answer later. It is asked once a component.
     */
    default @Nullable SendGate gate() {
        return null;
    }

    /** Runs after the last callback has returned, even if the start failed or the process was abandoned. */
    default void dispose() {}
}
