package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.timer.OutOfMemory;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Gives out names and aliases, reserves names, and takes them back.
 *
 * <p>Each name or alias is a {@link NameBinding} in the node's table. An ordinary name lasts as long as its process. A
 * supervisor can also <em>reserve</em> a name for a child. The binding then outlives each process that holds it, and
 * buffers the messages that arrive during a restart. If the supervisor itself is restarted, its reservations wait,
 * unclaimed, for its successor, and are released if the successor starts without claiming them.
 *
 * <p>A binding changes under its own lock, and returns the work that is left: dead letters to record and watchers to
 * tell. This class does that work, outside the lock.
 */
public final class Naming {

    public static final ExitStatus UNREGISTERED = ExitStatus.of(ExitStatus.Kind.UNREGISTERED, "unregistered", null);

    private Naming() {}

    /** Gives a name to a process. A reserved name is given only on behalf of the supervisor that has reserved it. */
    public static Ref register(LocalProcess process, String name, @Nullable LocalProcess supervisor) {
        Address address = new Address.Name(process.runtime.name, name);
        LazyProcessState state = process.lazyState();
        // A running process cannot take a reserved name, because the buffered messages could not be put in front of its
        // mailbox.
        boolean running = process.runner() != null;
        Predicate<NameBinding<LocalProcess>> take = free -> !(running && free.reservedFor() != null)
                && mayClaim(supervisor, free)
                && free.setHolder(process, process.mailbox, supervisor);
        state.name = claim(process.runtime, address, take);
        return new NamedRef(process.runtime, address);
    }

    /**
     * A name that waits for a supervision tree may be claimed only by a supervisor in that tree, or in an application.
     */
    private static boolean mayClaim(@Nullable LocalProcess supervisor, NameBinding<LocalProcess> binding) {
        NameBinding<LocalProcess> parentBinding = binding.parentBinding();
        LocalProcess above = supervisor;
        while (parentBinding != null && above != null && above != parentBinding.holder()) {
            above = above.parent();
        }
        return parentBinding == null || above != null || (supervisor != null && supervisor.settings.group() != null);
    }

    private static NameBinding<LocalProcess> claim(
            NodeRuntime runtime, Address address, Predicate<NameBinding<LocalProcess>> take) {
        NameBinding<LocalProcess> claimed = runtime.names.claim(address, take);
        if (claimed != null) {
            return claimed;
        }
        LocalProcess holder = new NamedRef(runtime, address).process();
        String by = holder == null ? "is reserved for a supervised process" : "is taken by " + holder;
        throw new NameTakenException("the name " + address + " " + by + ". Choose another, or stop that one first.");
    }

    public static void unregister(LocalProcess process) {
        NameBinding<LocalProcess> binding = process.lazyState().name;
        if (binding == null) {
            return;
        }
        if (binding.reservedFor() != null) {
            throw new IllegalStateException(process + " cannot drop its name: its supervisor keeps it across restarts");
        }
        process.lazyState().name = null;
        cleanUp(process.runtime, binding, binding.drop());
    }

    public static Ref createAlias(LocalProcess process) {
        NodeRuntime runtime = process.runtime;
        Address address = new Address.Alias(runtime.name, runtime.incarnation, runtime.nextId());
        var binding = claim(runtime, address, free -> free.setHolder(process, process.mailbox, null));
        process.lazyState().aliases.put(address, binding);
        return new NamedRef(runtime, address);
    }

    public static void dropAlias(LocalProcess process, Ref alias) {
        NameBinding<LocalProcess> binding = process.lazyState().aliases.remove(alias.address());
        if (binding == null) {
            throw new IllegalArgumentException(alias + " is not an alias of " + process);
        }
        cleanUp(process.runtime, binding, binding.drop());
    }

    static NameBinding<LocalProcess> reserve(
            NodeRuntime runtime, @Nullable LocalProcess supervisor, SpawnOptions options) {
        Address address = new Address.Name(runtime.name, options.name().orElseThrow());
        return claim(runtime, address, free -> mayClaim(supervisor, free) && free.reserve(supervisor, options));
    }

    public static void reserveForTree(NodeRuntime runtime, String root, List<SpawnOptions> expected) {
        NameBinding<LocalProcess> parentBinding = reserve(runtime, null, SpawnOptions.named(root));
        expected.forEach(options -> parentBinding.holdForNextHolder(reserve(runtime, null, options)));
    }

    static void release(NodeRuntime runtime, NameBinding<LocalProcess> binding, Object supervisorOrParentBinding) {
        cleanUp(runtime, binding, binding.release(supervisorOrParentBinding));
    }

    /** Releases the reservations that a process could have claimed while it started, but did not claim. */
    static void releaseUnclaimed(LocalProcess process) {
        NameBinding<LocalProcess> own = process.nameBinding();
        if (own != null) {
            OutOfMemory.forEach(reservation -> release(process.runtime, reservation, own), own.takeUnclaimed());
        }
    }

    /** Releases the reservations of a process that is ending, unless a successor under the same name may claim them. */
    static void passOnReservations(LocalProcess process) {

        NameBinding<LocalProcess> own = process.nameBinding();
        OutOfMemory.forEach(
                binding -> {
                    if (own == null || binding.holder() != null || !own.holdForNextHolder(binding)) {
                        release(process.runtime, binding, process);
                    }
                },
                process.lazyState().reservations.takeAll());
    }

    /** Drops every binding of a node that has no process left. */
    public static void dropAll(NodeRuntime runtime) {
        runtime.names.all().forEach(binding -> cleanUp(runtime, binding, binding.drop()));
    }

    private static void cleanUp(
            NodeRuntime runtime, NameBinding<LocalProcess> binding, NameBinding.Cleanup<LocalProcess> cleanup) {
        DeliveryResult ended = DeliveryResult.processEnded(Failure.ended(binding.lastExit()));
        cleanup.lost().forEach(envelope -> Undeliverable.deadLetter(runtime, envelope, binding.address(), ended));
        cleanup.unclaimed().forEach(reservation -> release(runtime, reservation, binding));
        if (cleanup.watchers() != null) {
            cleanup.watchers().fireAll(UNREGISTERED);
        }
    }
}
