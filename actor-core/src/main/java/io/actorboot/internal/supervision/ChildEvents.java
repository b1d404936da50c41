package io.actorboot.internal.supervision;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * The {@code ChildStarted} and {@code ChildStopped} events that a supervisor's behaviour has not received yet. The
 * events of a restart are held until the restart is complete.
 */
final class ChildEvents {

    private final boolean enabled;
    private final List<Item> items = new ArrayList<>();

    ChildEvents(boolean enabled) {
        this.enabled = enabled;
    }

    void add(Child child, Object event) {
        if (enabled) {
            items.add(new Item(child, event));
        }
    }

    boolean isEmpty() {
        return items.isEmpty();
    }

    List<Object> takeReady(boolean grouped) {
        if (grouped && items.stream().anyMatch(item -> item.child().isRestarting())) {
            return List.of();
        }
        Predicate<Item> ready = item -> !item.child().isRestarting();
        List<Object> events = items.stream().filter(ready).map(Item::event).toList();
        items.removeIf(ready);
        return events;
    }

    private record Item(Child child, Object event) {}
}
