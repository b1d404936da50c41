-- The tables of durable actors, version 1. The script may be run again.
-- Times are milliseconds since 1970-01-01 UTC. A key of more than 255 characters is shortened in actor_key,
-- and whole in full_key.

-- The state of each key. A write must find the owner mark and the revision that its process expects.
create table if not exists actor_state (
    id bigint not null primary key,
    namespace varchar(64) not null,
    component varchar(255) not null,
    actor_key varchar(255) not null,
    full_key longtext,
    owner_mark bigint not null,
    revision bigint not null,
    state_version integer not null,
    state longtext not null,
    constraint actor_state_key unique (namespace, component, actor_key)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin row_format = dynamic;

-- Messages that have not been handled. A postponed one holds back the later ones for its target.
create table if not exists actor_outbox (
    id bigint not null auto_increment primary key,
    namespace varchar(64) not null,
    target varchar(255) not null,
    actor_key varchar(255) not null,
    full_key longtext,
    shard smallint not null,
    message_type varchar(1000) not null,
    body_size integer not null,
    body longtext not null,
    context longtext not null,
    attempts integer default 0 not null,
    last_error varchar(1000) default '' not null,
    origin bigint not null,
    created_at bigint not null,
    retry_at bigint default 0 not null,
    postponed smallint default 0 not null,
    index actor_outbox_ready (namespace, target, retry_at, id),
    index actor_outbox_held (namespace, target, postponed, actor_key, origin)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin row_format = dynamic;

-- Reminders. The id changes whenever a reminder is set.
create table if not exists actor_reminder (
    id bigint not null primary key,
    namespace varchar(64) not null,
    target varchar(255) not null,
    actor_key varchar(255) not null,
    full_key longtext,
    shard smallint not null,
    message_type varchar(1000) not null,
    body_size integer not null,
    body longtext not null,
    context longtext not null,
    attempts integer default 0 not null,
    last_error varchar(1000) default '' not null,
    name varchar(128) not null,
    due_at bigint not null,
    next_attempt_at bigint not null,
    period_millis bigint not null,
    constraint actor_reminder_name unique (namespace, target, actor_key, name),
    index actor_reminder_due (namespace, target, next_attempt_at)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin row_format = dynamic;

-- Messages and reminders that are no longer tried.
create table if not exists actor_parked (
    id bigint not null auto_increment primary key,
    namespace varchar(64) not null,
    target varchar(255) not null,
    actor_key varchar(255) not null,
    full_key longtext,
    shard smallint not null,
    message_type varchar(1000) not null,
    body_size integer not null,
    body longtext not null,
    context longtext not null,
    attempts integer default 0 not null,
    last_error varchar(1000) default '' not null,
    name varchar(128) not null,
    parked_at bigint not null,
    index actor_parked_namespace (namespace, id)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin row_format = dynamic;

-- The replies to calls with an idempotency key.
create table if not exists actor_reply (
    namespace varchar(64) not null,
    component varchar(255) not null,
    actor_key varchar(255) not null,
    idempotency_key varchar(128) not null,
    fingerprint varchar(64) not null,
    reply longtext not null,
    expires_at bigint not null,
    primary key (namespace, component, actor_key, idempotency_key),
    index actor_reply_expiry (namespace, expires_at)
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin row_format = dynamic;

-- The version of these tables, and the version of the oldest release that can still use them. It is written last.
create table if not exists actor_schema (
    version integer not null primary key,
    oldest_usable_by integer not null
) engine = InnoDB default charset = utf8mb4 collate = utf8mb4_bin row_format = dynamic;

insert ignore into actor_schema (version, oldest_usable_by) values (1, 1);
