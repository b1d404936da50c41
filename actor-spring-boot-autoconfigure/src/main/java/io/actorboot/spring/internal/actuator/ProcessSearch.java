package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorNode;
import io.actorboot.Address;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.cluster.ClusterStatus;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an operator has typed to find a process. It is a part of a name, a key or a component. It may also be a pid, or
 * a key in the form in which the page or the log prints it.
 */
final class ProcessSearch {

    /** Matches {@code cart · 7}, {@code cart[7]} and {@code 'cart'[7]}. */
    private static final Pattern PRINTED_KEY = Pattern.compile("(.+?) · (.+)|'?(.+?)'?\\[(.+)]", Pattern.DOTALL);

    private final String text;
    private final String lowerCase;
    private final ActorNode node;
    private final @Nullable Address address;
    private final @Nullable ProcessInfo addressed;

    ProcessSearch(String text, ActorNode node) {
        this.text = text;
        this.lowerCase = text.toLowerCase(Locale.ROOT);
        this.node = node;
        this.address = addressIn(text.strip(), node.name()).orElse(null);
        this.addressed =
                address == null ? null : NodeInspector.of(node).process(address).orElse(null);
    }

    private static Optional<Address> addressIn(String text, String node) {
        Matcher key = PRINTED_KEY.matcher(text);
        try {
            if (!key.matches()) {
                return Optional.of(Address.Pid.parse(text));
            }
            int first = key.group(1) != null ? 1 : 3;
            return Optional.of(new Address.Key(new Address.Name(node, key.group(first)), key.group(first + 1)));
        } catch (IllegalArgumentException noAddress) {
            return Optional.empty();
        }
    }

    boolean isExact(ProcessInfo process) {
        return (addressed != null && addressed.id() == process.id())
                || text.equalsIgnoreCase(process.name())
                || text.equalsIgnoreCase(process.key());
    }

    boolean matches(ProcessInfo process) {
        return isExact(process) || isIn(process.name()) || isIn(process.key()) || isIn(process.component());
    }

    /** Reads the text as a key of each keyed actor of the cluster, unless the text also names the keyed actor. */
    List<ProcessListing.RemoteKey> keysOnOtherNodes() {
        ClusterStatus cluster = ClusterSpi.of(node).status().orElse(null);
        if (cluster == null || address instanceof Address.Pid) {
            return List.of();
        }
        String key = address instanceof Address.Key printed ? printed.key() : text;
        Stream<String> names = address instanceof Address.Key printed && printed.owner() instanceof Address.Name owner
                ? Stream.of(owner.name())
                : cluster.keyedActors().stream().map(ClusterStatus.ShardOwners::name);
        return names.flatMap(name -> ClusterReport.ownerOf(cluster, name, key).stream()
                        .filter(owner -> !owner.equals(node.name()))
                        .map(owner -> new ProcessListing.RemoteKey(name, key, owner)))
                .toList();
    }

    boolean isIn(@Nullable String candidate) {
        return candidate != null && candidate.toLowerCase(Locale.ROOT).contains(lowerCase);
    }
}
