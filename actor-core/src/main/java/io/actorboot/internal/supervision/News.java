package io.actorboot.internal.supervision;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** What a supervisor's behaviour is yet to hear of its children. News of a restart waits until that is complete. */
final class News {

    private final boolean wanted;
    private final List<Item> items = new ArrayList<>();

    News(boolean wanted) {
        this.wanted = wanted;
    }

    void add(Child child, Object event) {
        if (wanted) {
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
