package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.MessagePriority;
import io.actorboot.SpawnOptions;
import io.actorboot.log.LogLevel;
import io.actorboot.spi.inspect.ProcessDetails;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** The details of one process. The inspection is null if the process is too busy to answer. */
public record ProcessReport(
        String pid,
        @Nullable String name,
        @Nullable String key,
        String component,
        String actorClass,
        ProcessState state,
        @Nullable String parent,
        @Nullable String application,
        boolean stalled,
        long callbackMillis,
        boolean meta,
        boolean supervises,
        int mailbox,
        Map<String, Integer> queues,
        long messages,
        long sent,
        long runningMillis,
        long elapsedMillis,
        int restarts,
        @Nullable FailureReport lastFailure,
        @Nullable LogLevel logLevel,
        List<String> links,
        List<String> monitors,
        List<String> aliases,
        List<String> metaProcesses,
        List<String> topics,
        List<String> subscriptions,
        DeliverySettings delivery,
        List<String> args,
        Map<String, String> env,
        @Nullable Map<String, String> inspection,
        @Nullable String currentMessage,
        @Nullable String waitingFor,
        List<String> stack,
        @Nullable String owner,
        ProcessListing.@Nullable Children children,
        Map<String, String> settings,
        int pausedDescendants)
        implements OperationResponseBody {

    private static final int MAX_LISTED = 1_000;
    private static final Set<String> BUSY_INSPECTION_KEYS = Set.of("state", "message", "stack");

    /** Reports the process, with each value that may be secret passed through {@code shown}. */
    static ProcessReport of(ActorNode node, ProcessInfo process, BiFunction<String, Object, String> shown) {
        // The details are read first, because the inspection is answered between two callbacks.
        ProcessDetails details = process.details();
        long callbackMillis = TimeUnit.NANOSECONDS.toMillis(process.callbackNanos());
        Map<String, String> inspection = node.inspect(process.ref());
        String here = node.name();
        SpawnOptions options = details.options();

        return new ProcessReport(
                process.ref().toString(),
                process.name(),
                process.key(),
                process.component(),
                process.actorClass().getName(),
                process.state(),
                text(details.parent(), here),
                process.application(),
                process.isStalled(),
                callbackMillis,
                process.isMeta(),
                process.supervises(),
                process.mailboxSize(),
                details.queues(),
                process.messages(),
                process.sent(),
                TimeUnit.NANOSECONDS.toMillis(process.runningNanos()),
                process.elapsed().toMillis(),
                process.restarts(),
                FailureReport.of(details.lastFailure()),
                node.logs().level(process.ref()).orElse(null),
                texts(details.links(), here),
                texts(details.monitors(), here),
                texts(details.aliases(), here),
                texts(details.metaProcesses(), here),
                details.topics().stream().limit(MAX_LISTED).toList(),
                details.subscriptions().stream().limit(MAX_LISTED).toList(),
                new DeliverySettings(
                        options.mailboxCapacity(),
                        text(options.fallback().map(ActorRef::address).orElse(null), here),
                        details.sendPriority(),
                        details.trapsExits()),
                options.args().stream().map(arg -> shown.apply("args", arg)).toList(),
                values(details.env(), shown),
                inspection.keySet().containsAll(BUSY_INSPECTION_KEYS) ? null : values(inspection, shown),
                details.currentMessage(),
                text(details.waitingFor(), here),
                details.stack(),
                process.owner(),
                ProcessListing.Children.of(process),
                details.settings(),
                details.pausedDescendants());
    }

    /**
     * Formats an address in the form that the endpoint accepts in a path. A name or a key of another node is followed
     * by "on" and that node, because its own text does not say where it is.
     */
    static @Nullable String text(@Nullable Address address, String here) {
        if (address == null) {
            return null;
        }
        String text = address instanceof Address.Name name ? name.name() : address.toString();
        boolean showsNode = address instanceof Address.Pid || address instanceof Address.Alias;
        return showsNode || address.node().equals(here) ? text : text + " on " + address.node();
    }

    private static List<String> texts(List<Address> addresses, String here) {
        return addresses.stream()
                .limit(MAX_LISTED)
                .map(address -> requireNonNull(text(address, here)))
                .toList();
    }

    private static Map<String, String> values(Map<String, ?> entries, BiFunction<String, Object, String> shown) {
        Map<String, String> values = new LinkedHashMap<>();
        entries.forEach((key, value) -> values.put(String.valueOf(key), shown.apply(String.valueOf(key), value)));
        return values;
    }

    /** How the process receives and sends messages. */
    public record DeliverySettings(
            int mailboxCapacity, @Nullable String fallback, MessagePriority sendPriority, boolean trapsExits) {}
}
