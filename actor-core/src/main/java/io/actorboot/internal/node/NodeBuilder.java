package io.actorboot.internal.node;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.internal.support.Checks;
import io.actorboot.log.LogLevel;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.Tap;
import io.actorboot.spi.TimeSource;
import io.actorboot.supervision.ApplicationSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Collects a node's settings. */
public final class NodeBuilder implements ActorNode.Builder, BuilderSpi {

    final String name;
    final Map<String, Object> env = new LinkedHashMap<>();
    private final List<ApplicationSpec> applications = new ArrayList<>();
    Duration callTimeout = Duration.ofSeconds(5);
    Duration drainTimeout = Duration.ofSeconds(10);
    Duration shutdownTimeout = Duration.ofMinutes(3);
    Duration stallThreshold = Duration.ofSeconds(30);

    @Nullable
    LogLevel logLevel;

    @Nullable
    ClassLoader classLoader = Thread.currentThread().getContextClassLoader();

    @Nullable
    TimeSource time;

    @Nullable
    Tap tap;

    public NodeBuilder(String name) {
        int at = Checks.name(name, "node name").indexOf('@');
        if (at == 0 || at == name.length() - 1 || at != name.lastIndexOf('@')) {
            throw new IllegalArgumentException("'" + name + "' is not a node name. Write name@host, or only a name.");
        }
        this.name = Checks.name(at < 0 ? name + "@localhost" : name, "node name with its host");
    }

    @Override
    public ActorNode.Builder callTimeout(Duration timeout) {
        callTimeout = Checks.positive(timeout, "call time-out");
        return this;
    }

    @Override
    public ActorNode.Builder drainTimeout(Duration timeout) {
        drainTimeout = Checks.notNegative(timeout, "drain time-out");
        return this;
    }

    @Override
    public ActorNode.Builder shutdownTimeout(Duration timeout) {
        shutdownTimeout = Checks.positive(timeout, "shutdown time-out");
        return this;
    }

    @Override
    public ActorNode.Builder stallThreshold(Duration threshold) {
        stallThreshold = Checks.positive(threshold, "stall threshold");
        return this;
    }

    @Override
    public ActorNode.Builder logLevel(LogLevel level) {
        logLevel = requireNonNull(level, "level");
        return this;
    }

    @Override
    public ActorNode.Builder application(ApplicationSpec application) {
        applications.add(requireNonNull(application, "application"));
        return this;
    }

    @Override
    public ActorNode.Builder env(String key, Object value) {
        env.put(requireNonNull(key, "key"), requireNonNull(value, "value"));
        return this;
    }

    @Override
    public ActorNode.Builder classLoader(ClassLoader loader) {
        classLoader = requireNonNull(loader, "classLoader");
        return this;
    }

    @Override
    public void timeSource(TimeSource source) {
        time = requireNonNull(source, "time");
    }

    @Override
    public void tap(Tap observer) {
        tap = requireNonNull(observer, "tap");
    }

    @Override
    public ActorNode start() {
        ActorNode node = new LocalNode(this);
        try {
            applications.forEach(node.applications()::load);
            applications.forEach(application -> node.applications().start(application.name()));
        } catch (RuntimeException | Error e) {
            node.close();
            throw e;
        }
        return node;
    }
}
