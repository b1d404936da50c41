package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.watch.Watchers;
import org.jspecify.annotations.Nullable;

/** The ref of one key, which finds its keyed actor and its process anew for each message. */
final class KeyRef extends Ref {

    private final Ref owner;
    private final Address.Key address;

    KeyRef(Ref owner, Address.Key address) {
        this.owner = owner;
        this.address = address;
    }

    @Nullable
    LocalProcess keyedActor() {
        return owner.process();
    }

    private @Nullable KeyRouter router() {
        LocalProcess process = owner.process();
        return process != null && process.router() instanceof KeyRouter keys ? keys : null;
    }

    private boolean ownerHasNoKeys() {
        LocalProcess process = owner.process();
        return process != null && !(process.router() instanceof KeyRouter);
    }

    @Override
    Delivery offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        return ownerHasNoKeys() ? Delivery.NO_SUCH_ACTOR : owner.offer(lane, envelope, forced, runner);
    }

    @Override
    Failure whyMissing() {
        if (ownerHasNoKeys()) {
            return Failure.missing(owner + " is not a keyed actor. Leave out forKey, or spawn it from a KeyedSpec.");
        }
        KeyRouter keys = router();
        return keys == null || keys.owner.isEnding()
                ? owner.whyMissing()
                : Failure.missing("that key has no process now.");
    }

    @Override
    SpawnOptions mailboxOptions() {
        KeyRouter keys = router();
        return keys == null ? owner.mailboxOptions() : keys.options;
    }

    @Override
    @Nullable
    LocalProcess process() {
        KeyRouter keys = router();
        return keys == null ? null : keys.processOf(address.key());
    }

    /** While the keyed actor itself is down, its name stands in for all keys. */
    @Override
    @Nullable
    NameBinding<LocalProcess> binding() {
        return router() == null ? owner.binding() : null;
    }

    @Override
    @Nullable
    Watchers watchers() {
        LocalProcess process = process();
        return process == null ? null : process.watchers();
    }

    @Override
    NodeRuntime runtime() {
        return owner.runtime();
    }

    @Override
    Address via() {
        return address;
    }

    @Override
    public Address address() {
        return address;
    }
}
