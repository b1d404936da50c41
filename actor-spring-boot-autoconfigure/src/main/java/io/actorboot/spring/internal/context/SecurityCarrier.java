package io.actorboot.spring.internal.context;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.MessageContext;
import io.actorboot.spi.NodeSetup;
import io.actorboot.spi.inspect.ProcessInfo;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Scope;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.authentication.RememberMeAuthenticationToken;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.util.StringUtils;

/**
 * Carries the sender's authentication with a message. The handler gets a new security context, so it cannot change the
 * sender's. If that is switched on, the name and the authorities also cross to another node.
 */
final class SecurityCarrier implements MessageContext {

    private static final String FIELD = "authentication";
    private static final String USER = "user";
    private static final String REMEMBERED = "remembered";
    private static final String ANONYMOUS = "anonymous";

    /** A message's whole context may have 8,192 bytes. */
    private static final int MAX_BYTES = 7_000;

    private final boolean crossesNodes;

    private SecurityCarrier(boolean crossesNodes) {
        this.crossesNodes = crossesNodes;
    }

    static MessageContext installOn(NodeSetup node, boolean crossesNodes) {
        MessageContext carrier = new SecurityCarrier(crossesNodes);
        node.propagate(carrier);
        return carrier;
    }

    @Override
    public @Nullable Object capture() {
        return SecurityContextHolder.getContext().getAuthentication();
    }

    @Override
    public @Nullable Object captureForConnection() {
        return capture();
    }

    @Override
    public @Nullable Scope enter(Object captured, ProcessInfo receiver, Supplier<String> messageType) {
        SecurityContext context = SecurityContextHolder.createEmptyContext();
        context.setAuthentication((Authentication) captured);
        SecurityContextHolder.setContext(context);
        return null;
    }

    /** Writes the kind of user, the name and the authorities as one text, so that all or none of them arrive. */
    @Override
    public void export(Object captured, Map<String, String> fields) {
        Authentication user = (Authentication) captured;
        if (!crossesNodes || !user.isAuthenticated()) {
            return;
        }
        Stream<String> authorities = user.getAuthorities().stream()
                .map(GrantedAuthority::getAuthority)
                .filter(Objects::nonNull);
        String text = Stream.concat(Stream.of(kindOf(user), Objects.toString(user.getName(), "")), authorities)
                .map(part -> part.replace("%", "%25").replace(" ", "%20"))
                .collect(Collectors.joining(" "));
        if (text.getBytes(UTF_8).length > MAX_BYTES) {
            throw new BadMessageException("the name and the authorities of its sender take more than " + MAX_BYTES
                    + " bytes. Give the user fewer authorities, for example through a role hierarchy.");
        }
        fields.put(FIELD, text);
    }

    private static String kindOf(Authentication user) {
        return user instanceof AnonymousAuthenticationToken
                ? ANONYMOUS
                : user instanceof RememberMeAuthenticationToken ? REMEMBERED : USER;
    }

    @Override
    public @Nullable Object restore(Map<String, String> fields) {
        String text = crossesNodes ? fields.get(FIELD) : null;
        if (text == null) {
            return null;
        }
        List<String> parts = Stream.of(text.split(" ", -1))
                .map(part -> part.replace("%20", " ").replace("%25", "%"))
                .toList();
        List<GrantedAuthority> authorities = AuthorityUtils.createAuthorityList(
                parts.stream().skip(2).filter(StringUtils::hasText).toList());
        String name = parts.size() < 2 ? "" : parts.get(1);
        return switch (parts.getFirst()) {
            case USER -> UsernamePasswordAuthenticationToken.authenticated(name, null, authorities);
            case REMEMBERED -> name.isEmpty() ? null : new RememberMeAuthenticationToken(FIELD, name, authorities);
            case ANONYMOUS ->
                name.isEmpty() || authorities.isEmpty()
                        ? null
                        : new AnonymousAuthenticationToken(FIELD, name, authorities);
            default -> null;
        };
    }

    @Override
    public void leave() {
        SecurityContextHolder.clearContext();
    }
}
