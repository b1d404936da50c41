package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.naming.NameBinding;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives out names and aliases, reserves them and takes them back. */
public final class Naming {

    static final ExitStatus UNREGISTERED = ExitStatus.of(ExitStatus.Kind.UNREGISTERED, "unregistered", null);

    private Naming() {}

    /** Gives a process a name. A reserved name is given only on behalf of its keeper. */
    static Ref register(LocalProcess process, String name, @Nullable LocalProcess keeper) {
        Address address = new Address.Name(process.runtime.name, name);
        LazyProcessState extras = process.extras();
        // A name that is taken in mid-life leaves kept mail alone: that could not go in front of the mailbox.
        boolean running = process.runner() != null;
        NameBinding<LocalProcess> binding = process.runtime.directory.claim(
                address,
                free -> !(running && free.reservedFor() != null)
                        && mayClaim(keeper, free)
                        && free.occupy(process, process.mailbox, keeper));
        if (binding == null) {
            throw taken(process.runtime, address);
        }
        extras.name = binding;
        return new NamedRef(process.runtime, address);
    }

    /** A name that waits for a supervision tree is only for the supervisors in that tree, and for applications. */
    private static boolean mayClaim(@Nullable LocalProcess supervisor, NameBinding<LocalProcess> binding) {
        NameBinding<LocalProcess> guardian = binding.guardian();
        LocalProcess above = supervisor;
        while (guardian != null && above != null && above != guardian.holder()) {
            above = above.parent();
        }
        return guardian == null || above != null || (supervisor != null && supervisor.heritage.group() != null);
    }

    private static NameTakenException taken(NodeRuntime runtime, Address address) {
        NameBinding<LocalProcess> binding = runtime.directory.find(address);
        LocalProcess holder = binding == null ? null : binding.holder();
        String by = holder == null ? "is reserved for a supervised process" : "is taken by " + holder;
        return new NameTakenException("the name " + address + " " + by + ". Choose another, or stop that one first.");
    }

    static void unregister(LocalProcess process) {
        LazyProcessState extras = process.extras();
        NameBinding<LocalProcess> binding = extras.name;
        if (binding == null) {
            return;
        }
        if (binding.reservedFor() != null) {
            throw new IllegalStateException(process + " cannot drop its name: its supervisor keeps it across restarts");
        }
        extras.name = null;
        settle(process.runtime, binding, binding.drop());
    }

    static Ref createAlias(LocalProcess process) {
        NodeRuntime runtime = process.runtime;
        Address address = new Address.Alias(runtime.name, runtime.incarnation, runtime.nextId());
        NameBinding<LocalProcess> binding =
                requireNonNull(runtime.directory.claim(address, free -> free.occupy(process, process.mailbox, null)));
        synchronized (process) {
            process.extras().aliases.put(address, binding);
        }
        return new NamedRef(runtime, address);
    }

    static void dropAlias(LocalProcess process, Ref alias) {
        NameBinding<LocalProcess> binding;
        synchronized (process) {
            binding = process.extras().aliases.remove(alias.address());
        }
        if (binding == null) {
            throw new IllegalArgumentException(alias + " is not an alias of " + process);
        }
        settle(process.runtime, binding, binding.drop());
    }

    static NameBinding<LocalProcess> reserve(NodeRuntime runtime, @Nullable LocalProcess keeper, SpawnOptions options) {
        Address address = new Address.Name(runtime.name, options.name().orElseThrow());
        NameBinding<LocalProcess> binding =
                runtime.directory.claim(address, free -> mayClaim(keeper, free) && free.reserve(keeper, options));
        if (binding == null) {
            throw taken(runtime, address);
        }
        return binding;
    }

    public static void expect(NodeRuntime runtime, String root, List<SpawnOptions> expected) {
        NameBinding<LocalProcess> guardian = reserve(runtime, null, SpawnOptions.named(root));
        expected.forEach(options -> guardian.adopt(reserve(runtime, null, options)));
    }

    static void release(NodeRuntime runtime, NameBinding<LocalProcess> binding, Object keeperOrGuardian) {
        settle(runtime, binding, binding.release(keeperOrGuardian));
    }

    /** Lets go of the names that a process might have claimed as it started, and did not. */
    static void releaseWards(LocalProcess process) {
        LazyProcessState extras = process.extrasIfAny();
        NameBinding<LocalProcess> own = extras == null ? null : extras.name;
        if (own != null) {
            own.takeWards().forEach(ward -> release(process.runtime, ward, own));
        }
    }

    /** Ends the reservations of a process that is ending, unless a successor under its own name may claim them. */
    static void bequeathReservations(LocalProcess process, LazyProcessState extras) {
        List<NameBinding<LocalProcess>> reserved;
        synchronized (process) {
            reserved = extras.reservations.takeAll();
        }
        NameBinding<LocalProcess> own = extras.name;
        for (NameBinding<LocalProcess> binding : reserved) {
            if (own == null || binding.holder() != null || !own.adopt(binding)) {
                release(process.runtime, binding, process);
            }
        }
    }

    /** For a node that has no process left. */
    public static void dropAll(NodeRuntime runtime) {
        runtime.directory.all().forEach(binding -> settle(runtime, binding, binding.drop()));
    }

    private static void settle(
            NodeRuntime runtime, NameBinding<LocalProcess> binding, NameBinding.Remains<LocalProcess> remains) {
        Failure why = Failure.ended(binding.lastExit());
        for (Envelope envelope : remains.lost()) {
            Undeliverable.bury(runtime, envelope, binding.address(), DeadLetter.Reason.PROCESS_ENDED, why);
        }
        remains.wards().forEach(ward -> release(runtime, ward, binding));
        if (remains.watchers() != null) {
            remains.watchers().fireAll(UNREGISTERED);
        }
    }
}
