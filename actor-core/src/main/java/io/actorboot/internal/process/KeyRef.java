package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.watch.Watchers;
import org.jspecify.annotations.Nullable;

/** The ref of one key of a router. It looks up the router's owner and the key's process again for each message. */
final class KeyRef extends AddressRef {

    private final Ref owner;

    KeyRef(Ref owner, Address.Key address) {
        super(owner.runtime(), address);
        this.owner = owner;
    }

    @Override
    @Nullable
    Router router() {
        return keysOf(owner.process());
    }

    private boolean ownerHasNoKeys() {
        LocalProcess process = owner.process();
        return process != null && keysOf(process) == null;
    }

    private static @Nullable Router keysOf(@Nullable LocalProcess process) {
        Router router = process == null ? null : process.router();
        return router != null && router.hasKeys() ? router : null;
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        return ownerHasNoKeys() ? DeliveryResult.CLOSED : owner.offer(lane, envelope, forced, runner);
    }

    @Override
    public Failure whyMissing() {
        if (ownerHasNoKeys()) {
            return Failure.missing(owner + " is not a keyed actor. Leave out forKey, or spawn it from a KeyedSpec.");
        }
        Router keys = router();
        return keys == null || keys.owner.isEnding()
                ? owner.whyMissing()
                : Failure.missing("that key has no process now.");
    }

    @Override
    SpawnOptions mailboxOptions() {
        Router keys = router();
        return keys == null ? owner.mailboxOptions() : keys.childOptions();
    }

    @Override
    public @Nullable LocalProcess process() {
        Router keys = router();
        return keys == null ? null : keys.childAt(address);
    }

    /** While the router's owner is down, the binding of its name stands for all its keys. */
    @Override
    public @Nullable NameBinding<LocalProcess> binding() {
        return router() == null ? owner.binding() : null;
    }

    @Override
    public @Nullable Watchers watchers() {
        LocalProcess process = process();
        return process == null ? null : process.watchers();
    }

    @Override
    public Address namedAddress() {
        return address;
    }
}
