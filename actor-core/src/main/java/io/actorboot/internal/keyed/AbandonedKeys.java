package io.actorboot.internal.keyed;

import io.actorboot.Address;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;

/**
 * The keys whose process was abandoned while its thread still runs. The node keeps this record, because such a thread
 * can outlast a restart of the keyed actor.
 */
final class AbandonedKeys {

    private final Map<LocalProcess, Address.Key> running = new ConcurrentHashMap<>();

    private static Map<LocalProcess, Address.Key> runningOn(NodeRuntime runtime) {
        return runtime.services.findOrAdd(AbandonedKeys.class, AbandonedKeys::new).running;
    }

    static void add(LocalProcess abandoned, LocalProcess keyedActor, String key) {
        String name = keyedActor.name();
        if (name != null) {
            Map<LocalProcess, Address.Key> running = runningOn(keyedActor.runtime);
            running.put(abandoned, new Address.Key(new Address.Name(keyedActor.runtime.name, name), key));
            var unused = abandoned.whenThreadReturns().thenAccept(running::remove);
        }
    }

    /** Visits the abandoned processes that earlier keyed actors of the same name have left behind. */
    static void forEachOf(LocalProcess keyedActor, BiConsumer<Address.Key, LocalProcess> visitor) {
        runningOn(keyedActor.runtime).forEach((process, key) -> {
            if (((Address.Name) key.owner()).name().equals(keyedActor.name())) {
                visitor.accept(key, process);
            }
        });
    }
}
