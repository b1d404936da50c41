package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.NameTakenException;
import io.actorboot.Topic;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.support.ShrinkingMap;
import io.actorboot.spi.inspect.TopicInfo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The topics of a node, and those who follow a name from one registration to the next. */
public final class Topics {

    private final NodeRuntime runtime;

    // Guarded by this, which is taken before a topic's lock.
    private final ShrinkingMap<String, LocalTopic> open = new ShrinkingMap<>();
    private final Map<TopicRef, ShrinkingMap<Object, Follower>> followers = new HashMap<>();
    private final AtomicLong registrations = new AtomicLong();

    Topics(NodeRuntime runtime) {
        this.runtime = runtime;
    }

    public Topic named(String name, String node) {
        return new TopicRef(runtime, node, name);
    }

    public synchronized int size() {
        return open.size();
    }

    synchronized @Nullable LocalTopic find(String name) {
        return open.get(name);
    }

    TopicPublisher register(LocalProcess owner, String name, TopicOptions options) {
        if (runtime.taps != null) {
            runtime.taps.registering(owner, name);
        }
        LocalTopic topic = new LocalTopic(
                new TopicRef(runtime, runtime.name, name),
                owner,
                requireNonNull(options, "options"),
                runtime.incarnation + registrations.incrementAndGet());
        synchronized (this) {
            LocalTopic other = open.get(name);
            if (other != null) {
                throw new NameTakenException(topic.ref + " is registered by " + other.owner + ". Choose another name.");
            }
            open.put(name, topic);
            followersOf(topic.ref).forEach(follower -> follower.join(topic));
        }
        synchronized (owner) {
            owner.extras().holdings.put(topic, topic::closeNow);
        }
        if (runtime.taps != null) {
            runtime.taps.tap().registered(topic);
        }
        return topic;
    }

    /** Returns false if the topic was gone already. */
    synchronized boolean remove(LocalTopic topic) {
        return open.get(topic.ref.name()) == topic && open.remove(topic.ref.name()) != null;
    }

    private List<Follower> followersOf(TopicRef name) {
        ShrinkingMap<Object, Follower> all = followers.get(name);
        return all == null ? List.of() : all.values();
    }

    void follow(LocalProcess process, TopicRef name) {
        NameBinding<LocalProcess> binding = process.extras().name;
        NameBinding<LocalProcess> kept = binding != null && binding.reservedFor() != null ? binding : null;
        Follower follower = kept == null
                ? new Follower(name, process, process.self)
                : new Follower(name, kept, new NamedRef(runtime, kept.address()));
        if (!add(follower)) {
            return;
        }
        if (kept == null) {
            synchronized (process) {
                process.extras().holdings.put(follower, () -> unfollow(follower));
            }
        } else if (!kept.whenGone(status -> unfollow(follower))) {
            unfollow(follower);
        }
    }

    private synchronized boolean add(Follower follower) {
        ShrinkingMap<Object, Follower> all = followers.computeIfAbsent(follower.name, name -> new ShrinkingMap<>());
        if (all.get(follower.identity) != null) {
            return false;
        }
        all.put(follower.identity, follower);
        if (follower.name.isRemote()) {
            follower.remote = RemoteFollower.start(follower.name, follower.identity, follower.target);
        }
        LocalTopic topic = follower.name.find();
        if (topic != null) {
            follower.join(topic);
        }
        return true;
    }

    private synchronized void unfollow(Follower follower) {
        followers.computeIfPresent(follower.name, (name, all) -> {
            all.remove(follower.identity);
            return all.size() == 0 ? null : all;
        });
        if (follower.remote != null) {
            follower.remote.stop();
        }
        if (follower.subscription != null) {
            follower.subscription.cancel();
        }
    }

    public List<TopicInfo> describe() {
        List<LocalTopic> all;
        synchronized (this) {
            all = open.values();
        }
        return all.stream().map(LocalTopic::describe).toList();
    }

    List<String> ownedBy(LocalProcess process) {
        List<LocalTopic> all;
        synchronized (this) {
            all = open.values();
        }
        return all.stream()
                .filter(topic -> topic.owner == process)
                .map(topic -> topic.ref.name())
                .toList();
    }

    synchronized List<String> followedBy(LocalProcess process) {
        LazyProcessState extras = process.extrasIfAny();
        Object name = requireNonNullElse(extras == null ? null : extras.name, process);
        return followers.entrySet().stream()
                .filter(all ->
                        all.getValue().get(process) != null || all.getValue().get(name) != null)
                .map(all -> all.getKey().label())
                .sorted()
                .toList();
    }

    private static final class Follower {

        final TopicRef name;
        final Object identity;
        final Ref target;

        @Nullable
        Subscriber subscription;

        @Nullable
        RemoteFollower remote;

        Follower(TopicRef name, Object identity, Ref target) {
            this.name = name;
            this.identity = identity;
            this.target = target;
        }

        void join(LocalTopic topic) {
            subscription = topic.audience.subscribe(identity, target);
        }
    }
}
