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

    /** Runs a task of {@link ActorContext#executor()} as a callback. */
    default void onTask(ActorContext ctx, Runnable task) throws Exception {
        task.run();
    }

    /**
     * Returns the gate for what the process sends, publishes, forwards and answers later, or null if there is
     * none. It is called for each effect, so it must be quick.
     */
    default @Nullable SendGate gate() {
        return null;
    }

    /** Runs after the last callback has returned, even if the start failed or the process was abandoned. */
    default void dispose() {}
}
