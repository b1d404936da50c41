package io.actorboot.durable.internal.step;

import io.actorboot.Address;
import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spring.internal.component.BeanComponent;
import org.jspecify.annotations.Nullable;

/** Decides which processes have an address that outlasts the JVM, and so can have rows. */
final class Addresses {

    static final String CURE = "Make it PER_KEY or ONE_PER_CLUSTER, with no pool and without sharded: false.";

    private Addresses() {}

    /** Returns why the component's processes have no lasting address, or null if they have one. */
    static @Nullable String whyNotLasting(BeanComponent component) {
        if (component.poolSize() > 0) {
            return "it is a pool, whose workers have no address of their own";
        }
        if (!component.definition().startsWithApplication()) {
            return "it is ON_DEMAND, so its processes have no lasting address";
        }
        return component.inCluster().getAsBoolean() && component.substitute() == null && !component.isClustered()
                ? "each node of the cluster runs a process of its own for it"
                : null;
    }

    /**
     * Returns the id of a component's process. Throws if it has been spawned somewhere else than under the component's
     * name.
     */
    static ActorId of(ProcessSpi process, String component, boolean isKeyed) {
        Address address = process.lastingAddress();
        Address owner = address instanceof Address.Key key ? key.owner() : address;
        if (!(owner instanceof Address.Name name) || !name.name().equals(component)) {
            throw new IllegalStateException("This process of '" + component
                    + "' does not run under the component's name, so it can have neither stored"
                    + " state nor reminders. Do not spawn the component yourself.");
        }
        return new ActorId(component, isKeyed && address instanceof Address.Key key ? key.key() : null);
    }
}
