package io.actorboot.spring.internal.context;

import io.actorboot.spi.MessageContext;
import io.actorboot.spi.inspect.ProcessInfo;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.context.i18n.LocaleContext;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.context.i18n.SimpleTimeZoneAwareLocaleContext;
import org.springframework.context.i18n.TimeZoneAwareLocaleContext;

/** Carries the sender's locale and time zone with a message, also to another node. */
final class LocaleCarrier implements MessageContext {

    private static final String LOCALE = "locale";
    private static final String TIME_ZONE = "timezone";

    /** A client chooses the locale, and must not crowd other entries out of a message's context. */
    private static final int MAX_LENGTH = 100;

    /** It makes a copy, because the context of a servlet request reads from that request. */
    @Override
    public @Nullable Object capture() {
        LocaleContext context = LocaleContextHolder.getLocaleContext();
        if (context == null || context instanceof Copy) {
            return context;
        }
        // The application's resolver runs here. It may send a message itself, or read a request that has ended.
        LocaleContextHolder.resetLocaleContext();
        try {
            Locale locale = context.getLocale();
            TimeZone zone = context instanceof TimeZoneAwareLocaleContext zoned ? zoned.getTimeZone() : null;
            return locale == null && zone == null ? null : new Copy(locale, zone);
        } catch (RuntimeException unknown) {
            return null;
        } finally {
            LocaleContextHolder.setLocaleContext(context);
        }
    }

    @Override
    public @Nullable Object captureForConnection() {
        return capture();
    }

    @Override
    public @Nullable Scope enter(Object captured, ProcessInfo receiver, Supplier<String> messageType) {
        LocaleContextHolder.setLocaleContext((LocaleContext) captured);
        return null;
    }

    /** A handler may have set a locale. The thread goes on to other processes, which must not see it. */
    @Override
    public void leave() {
        if (LocaleContextHolder.getLocaleContext() != null) {
            LocaleContextHolder.resetLocaleContext();
        }
    }

    @Override
    public void export(Object captured, Map<String, String> fields) {
        TimeZoneAwareLocaleContext context = (TimeZoneAwareLocaleContext) captured;
        Locale locale = context.getLocale();
        TimeZone zone = context.getTimeZone();
        if (locale != null) {
            String tag = locale.toLanguageTag();
            fields.put(LOCALE, tag.substring(0, Math.min(tag.length(), MAX_LENGTH)));
        }
        if (zone != null) {
            fields.put(TIME_ZONE, zone.getID());
        }
    }

    @Override
    public @Nullable Object restore(Map<String, String> fields) {
        String locale = fields.get(LOCALE);
        String zone = fields.get(TIME_ZONE);
        return locale == null && zone == null
                ? null
                : new Copy(
                        locale == null ? null : Locale.forLanguageTag(locale),
                        zone == null ? null : TimeZone.getTimeZone(zone));
    }

    private static final class Copy extends SimpleTimeZoneAwareLocaleContext {

        Copy(@Nullable Locale locale, @Nullable TimeZone zone) {
            super(locale, zone);
        }
    }
}
