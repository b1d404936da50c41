package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.cluster.GroupMember;
import io.actorboot.spi.cluster.GroupInspector;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/**
 * The groups in order of name, up to a limit. The total counts all matching groups.
 *
 * @param members the first members of the group that the request names exactly
 */
public record GroupListing(
        long total, List<Line> groups, @Nullable List<MemberLine> members) implements OperationResponseBody {

    private static final int MAX_LISTED = 1_000;

    /** A label is often the name of a user, and so passes through {@code shown}. */
    static GroupListing of(
            GroupInspector groups, @Nullable String name, @Nullable String exact, BinaryOperator<String> shown) {
        String part = requireNonNullElse(name, "").toLowerCase(Locale.ROOT);
        List<String> names = groups.names().stream()
                .filter(each -> exact == null ? each.toLowerCase(Locale.ROOT).contains(part) : each.equals(exact))
                .toList();
        return new GroupListing(
                names.size(),
                names.stream()
                        .sorted()
                        .limit(MAX_LISTED)
                        .map(each -> lineOf(each, groups.membersByNode(each)))
                        .toList(),
                exact == null ? null : membersOf(groups.knownMembers(exact), shown));
    }

    private static Line lineOf(String name, Map<String, Integer> byNode) {
        return new Line(
                name, byNode.values().stream().mapToLong(Integer::longValue).sum(), byNode);
    }

    private static List<MemberLine> membersOf(List<GroupMember> members, BinaryOperator<String> shown) {
        return members.stream()
                .limit(MAX_LISTED)
                .map(member -> new MemberLine(
                        member.ref().toString(),
                        member.node(),
                        member.label().isEmpty() ? null : shown.apply("label", member.label())))
                .toList();
    }

    /** One group, with the number of its members on each node. */
    public record Line(String name, long members, Map<String, Integer> byNode) {}

    /** One process or connection in a group. */
    public record MemberLine(
            String pid, String node, @Nullable String label) {}
}
