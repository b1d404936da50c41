package io.actorboot.spi;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import org.jspecify.annotations.Nullable;

/** An actor that stands in for another object, such as a Spring bean. */
public interface HostedActor extends Actor {

    /** Returns the name under which the actor's processes are counted. */
    String component();

    /** Returns the class to show in logs and listings. */
    Class<?> actorClass();

    /** Runs a contract's method and returns the reply, or calls {@link ActorContext#unhandled()}. */
    @Nullable
    Object onContract(ActorContext ctx, ContractCall call) throws Exception;

    /**
     * Returns the gate for what the actor's processes send, publish, forward and answer later, or null if there is
     * none. It is called once for each component.
     */
    default @Nullable SendGate gate() {
        return null;
    }

    /** Runs after the last callback has returned, even if the start failed or the process was abandoned. */
    default void dispose() {}
}
