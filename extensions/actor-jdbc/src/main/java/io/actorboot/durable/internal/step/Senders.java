package io.actorboot.durable.internal.step;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.actorboot.spi.NodeSpi;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.authentication.RememberMeAuthenticationToken;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.json.JsonMapper;

/** Writes who sends a message, and its trace, as JSON. Credentials and the principal object are never stored. */
public final class Senders {

    private static final boolean HAS_SECURITY = ClassUtils.isPresent(
            "org.springframework.security.core.context.SecurityContextHolder", Senders.class.getClassLoader());

    private final NodeSpi node;
    private final JsonMapper json = JsonMapper.builder()
            .changeDefaultPropertyInclusion(included -> included.withValueInclusion(JsonInclude.Include.NON_EMPTY))
            .build();

    public Senders(NodeSpi node) {
        this.node = node;
    }

    /** Returns the context of this thread, or an empty string if it has none. */
    String capture(boolean withTrace) {
        Map<String, String> trace = withTrace ? node.exportTrace() : Map.of();
        Sender sender = HAS_SECURITY ? Security.current(trace) : new Sender(null, null, null, trace);
        return sender.principal() == null && trace.isEmpty() ? "" : json.writeValueAsString(sender);
    }

    @Nullable
    String principal() {
        return HAS_SECURITY ? Security.current(Map.of()).principal() : null;
    }

    Map<String, String> traceOf(String context) {
        return context.isEmpty()
                ? Map.of()
                : requireNonNullElse(json.readValue(context, Sender.class).trace(), Map.of());
    }

    /** Authenticates this thread as the sender. The runtime clears the thread after the callback. */
    void enter(String context) {
        if (HAS_SECURITY && !context.isEmpty()) {
            Security.enter(json.readValue(context, Sender.class));
        }
    }

    private record Sender(
            @Nullable String principal,
            @Nullable List<String> authorities,
            @Nullable Boolean remembered,
            @Nullable Map<String, String> trace) {}

    /** A separate class, so that it is loaded only with Spring Security. */
    private static final class Security {

        static Sender current(Map<String, String> trace) {
            Authentication user = SecurityContextHolder.getContext().getAuthentication();
            if (user == null || !user.isAuthenticated() || user instanceof AnonymousAuthenticationToken) {
                return new Sender(null, null, null, trace);
            }
            return new Sender(
                    user.getName(),
                    user.getAuthorities().stream()
                            .map(GrantedAuthority::getAuthority)
                            .filter(Objects::nonNull)
                            .toList(),
                    user instanceof RememberMeAuthenticationToken ? true : null,
                    trace);
        }

        static void enter(Sender sender) {
            if (sender.principal() != null) {
                List<GrantedAuthority> authorities =
                        AuthorityUtils.createAuthorityList(requireNonNullElse(sender.authorities(), List.<String>of()));
                SecurityContext context = SecurityContextHolder.createEmptyContext();
                context.setAuthentication(
                        Boolean.TRUE.equals(sender.remembered())
                                ? new RememberMeAuthenticationToken("stored", sender.principal(), authorities)
                                : UsernamePasswordAuthenticationToken.authenticated(
                                        sender.principal(), null, authorities));
                SecurityContextHolder.setContext(context);
            }
        }
    }
}
