package io.actorboot.internal.registry;

import io.actorboot.Address;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The names and aliases of a node.
 *
 * @param <P> the type of a process
 */
public final class Directory<P> {

    private final ConcurrentMap<Address, Binding<P>> bindings = new ConcurrentHashMap<>();
    private final LongAdder names = new LongAdder();
    private final LongAdder aliases = new LongAdder();

    public @Nullable Binding<P> find(Address address) {
        return bindings.get(address);
    }

    /** Applies a claim to the address's binding, which is made if there is none. Returns null if it is refused. */
    public @Nullable Binding<P> claim(Address address, Predicate<Binding<P>> claim) {
        while (true) {
            Binding<P> binding = bindings.computeIfAbsent(address, this::make);
            synchronized (binding) {
                // One that went between the look-up and the lock is out of the map already.
                if (!binding.isGone()) {
                    return claim.test(binding) ? binding : null;
                }
            }
        }
    }

    void remove(Binding<P> binding) {
        if (bindings.remove(binding.address(), binding)) {
            countOf(binding.address()).decrement();
        }
    }

    private Binding<P> make(Address address) {
        countOf(address).increment();
        return new Binding<>(this, address);
    }

    private LongAdder countOf(Address address) {
        return address instanceof Address.Name ? names : aliases;
    }

    public List<Binding<P>> all() {
        return List.copyOf(bindings.values());
    }

    public long names() {
        return names.sum();
    }

    public long aliases() {
        return aliases.sum();
    }
}
