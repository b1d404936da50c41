package io.actorboot.internal.topic;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.NameTakenException;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NamedRef;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.support.ShrinkingMap;
import io.actorboot.spi.inspect.TopicInfo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The topics that are registered on a node, and the followers of topic names.
 *
 * <p>A process registers a topic under a name, and the topic closes when that process ends. A link or a monitor
 * subscribes to one registration, and ends with it. A follower subscribes to the name instead: it may come before the
 * topic is registered, and it is subscribed to each new registration before that registration can publish.
 *
 * <p>A follower normally ends with its process. If the process has a name that its supervisor reserves, the follower
 * belongs to that name, so the events that are published during a restart wait for the next process.
 */
public final class Topics {

    private final NodeRuntime runtime;

    // Guarded by this object's lock, which is taken before a topic's lock.
    private final ShrinkingMap<String, LocalTopic> open = new ShrinkingMap<>();
    private final Map<TopicRef, ShrinkingMap<Object, Follower>> followers = new HashMap<>();
    private final AtomicLong registrations = new AtomicLong();

    private Topics(NodeRuntime runtime) {
        this.runtime = runtime;
    }

    public static Topics of(NodeRuntime runtime) {
        return runtime.services.findOrAdd(Topics.class, () -> new Topics(runtime));
    }

    public synchronized int size() {
        return open.size();
    }

    synchronized @Nullable LocalTopic find(String name) {
        return open.get(name);
    }

    public TopicPublisher register(LocalProcess owner, String name, TopicOptions options) {
        if (runtime.hooks != null) {
            runtime.hooks.registering(owner, name);
        }
        TopicRef ref = new TopicRef(runtime, runtime.name, name);
        long token = runtime.incarnation + registrations.incrementAndGet();
        LocalTopic topic = new LocalTopic(ref, owner, requireNonNull(options, "options"), token);
        synchronized (this) {
            LocalTopic other = open.get(name);
            if (other != null) {
                throw new NameTakenException(ref + " is registered by " + other.owner + ". Choose another name.");
            }
            owner.onRelease(topic, topic::closeNow);
            open.put(name, topic);
            followers.getOrDefault(ref, new ShrinkingMap<>()).values().forEach(Follower::subscribe);
        }

        if (runtime.hooks != null) {
            runtime.hooks.registered(topic);
        }
        return topic;
    }

    synchronized void remove(LocalTopic topic) {
        if (open.get(topic.ref.name()) == topic) {
            open.remove(topic.ref.name());
        }
    }

    public void follow(LocalProcess process, TopicRef name) {
        NameBinding<LocalProcess> binding = process.nameBinding();
        if (binding == null || binding.reservedFor() == null) {
            Follower follower = new Follower(name, process, process.self);
            if (add(follower)) {
                process.onRelease(follower, () -> unfollow(follower));
            }
        } else {
            Follower follower = new Follower(name, binding, new NamedRef(runtime, binding.address()));
            if (add(follower) && !binding.addLifetimeWatch(status -> unfollow(follower))) {
                unfollow(follower);
            }
        }
    }

    private synchronized boolean add(Follower follower) {
        ShrinkingMap<Object, Follower> all = followers.computeIfAbsent(follower.name, name -> new ShrinkingMap<>());
        if (all.get(follower.identity) != null) {
            return false;
        }
        follower.subscribe();
        all.put(follower.identity, follower);
        return true;
    }

    private synchronized void unfollow(Follower follower) {
        followers.computeIfPresent(follower.name, (name, all) -> {
            all.remove(follower.identity);
            return all.size() == 0 ? null : all;
        });
        follower.unsubscribe.run();
    }

    public List<TopicInfo> describe() {
        return all().stream().map(LocalTopic::describe).toList();
    }

    private synchronized List<LocalTopic> all() {
        return open.values();
    }

    public List<String> ownedBy(LocalProcess process) {
        return all().stream()
                .filter(topic -> topic.owner == process)
                .map(topic -> topic.ref.name())
                .toList();
    }

    public synchronized List<TopicRef> followedBy(LocalProcess process) {
        Object name = requireNonNullElse(process.nameBinding(), process);
        return followers.entrySet().stream()
                .filter(all ->
                        all.getValue().get(process) != null || all.getValue().get(name) != null)
                .map(Map.Entry::getKey)
                .toList();
    }

    private static final class Follower {

        final TopicRef name;
        final Object identity;
        final Ref target;

        Runnable unsubscribe = () -> {};

        Follower(TopicRef name, Object identity, Ref target) {
            this.name = name;
            this.identity = identity;
            this.target = target;
        }

        void subscribe() {
            unsubscribe = name.follow(identity, target);
        }
    }
}
