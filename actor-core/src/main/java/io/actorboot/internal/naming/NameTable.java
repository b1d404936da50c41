package io.actorboot.internal.naming;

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
public final class NameTable<P> {

    private final ConcurrentMap<Address, NameBinding<P>> bindings = new ConcurrentHashMap<>();
    private final LongAdder names = new LongAdder();
    private final LongAdder aliases = new LongAdder();

    public @Nullable NameBinding<P> find(Address address) {
        return bindings.get(address);
    }

    /**
     * Runs a claim under the lock of the address's binding, which is made if there is none. Returns the binding, or
     * null if the claim is refused.
     */
    public @Nullable NameBinding<P> claim(Address address, Predicate<NameBinding<P>> claim) {
        while (true) {
            NameBinding<P> binding = bindings.computeIfAbsent(address, absent -> {
                countOf(absent).increment();
                return new NameBinding<>(this, absent);
            });
            synchronized (binding) {
                // A binding that went between the look-up and the lock has left the map already, so try again.
                if (!binding.isGone()) {
                    return claim.test(binding) ? binding : null;
                }
            }
        }
    }

    void remove(NameBinding<P> binding) {
        if (bindings.remove(binding.address(), binding)) {
            countOf(binding.address()).decrement();
        }
    }

    private LongAdder countOf(Address address) {
        return address instanceof Address.Name ? names : aliases;
    }

    public List<NameBinding<P>> all() {
        return List.copyOf(bindings.values());
    }

    public long names() {
        return names.sum();
    }

    public long aliases() {
        return aliases.sum();
    }
}
