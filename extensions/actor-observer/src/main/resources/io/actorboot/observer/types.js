// What the endpoint "actors" answers. What has no value is left out. This file is only for the type checker.

/**
 * @typedef {object} Process
 * @property {string} pid
 * @property {string} [name]
 * @property {string} [key]
 * @property {string} component
 * @property {string} actorClass
 * @property {string} state
 * @property {string} [application]
 * @property {number} mailbox
 * @property {number} messages
 * @property {number} [sent] a node of an earlier release leaves it out
 * @property {number} [elapsedMillis]
 * @property {number} runningMillis
 * @property {number} callbackMillis
 * @property {number} restarts
 * @property {boolean} stalled
 * @property {boolean} meta
 * @property {boolean} supervises
 * @property {string} [owner] the name of its pool or keyed actor
 * @property {{count: number, busy: number, restarts: number, component?: string, busiest: Process[]}} [children]
 */

/**
 * @typedef {object} Details
 * @property {string} [parent]
 * @property {Record<string, number>} queues
 * @property {number} elapsedMillis
 * @property {Failure} [lastFailure]
 * @property {string} [logLevel]
 * @property {string[]} links
 * @property {string[]} monitors
 * @property {string[]} aliases
 * @property {string[]} metaProcesses
 * @property {string[]} topics
 * @property {string[]} subscriptions
 * @property {{mailboxCapacity: number, fallback?: string, sendPriority: string, trapsExits: boolean}} delivery
 * @property {string[]} args
 * @property {Record<string, string>} env
 * @property {Record<string, string>} [inspection]
 * @property {string} [currentMessage]
 * @property {string} [waitingFor]
 * @property {Record<string, string>} [settings]
 * @property {number} [pausedDescendants]
 * @property {string[]} stack
 */

/**
 * @typedef {object} NodeReport
 * @property {string} node
 * @property {string} time
 * @property {number} uptimeMillis
 * @property {Record<string, string>} versions
 * @property {Record<string, number>} counts
 * @property {{used: number, max: number}} memory
 * @property {Record<string, string>} troubles
 * @property {{stalled: Process[], deepest: Process[]}} hotspots
 * @property {Absent[]} [absent]
 * @property {History[]} [crashed]
 * @property {LostNode[]} [lostNodes]
 * @property {string[]} [sections]
 * @property {string} [askedBy] the page's own node, if this is another node's report
 * @property {boolean} [acceptsActions]
 */

/**
 * @typedef {object} Component
 * @property {string} name
 * @property {number} processes
 * @property {number} messages
 * @property {number} mailbox
 * @property {number} restarts
 * @property {number} failures
 * @property {{time: string, process: string, name?: string, key?: string, failure: Failure}} [lastFailure]
 */

/**
 * @typedef {object} LogLine
 * @property {number} number
 * @property {string} time
 * @property {string} level
 * @property {string} [pid]
 * @property {string} [name]
 * @property {string} [key]
 * @property {string} text
 * @property {string[]} stack
 */

/**
 * @typedef {object} Job
 * @property {string} name
 * @property {string} schedule
 * @property {string} zone
 * @property {boolean} enabled
 * @property {number} running
 * @property {string} [nextRun]
 * @property {string} [lastRun]
 * @property {Failure} [lastFailure]
 */

/**
 * @typedef {object} Peer
 * @property {string} name
 * @property {string} stack
 * @property {string} address
 * @property {boolean} dialled
 * @property {boolean} tls
 * @property {number} links
 * @property {number} uptimeMillis
 * @property {string[]} theirFlags
 * @property {string[]} ourFlags
 * @property {number} messagesIn
 * @property {number} messagesOut
 * @property {number} bytesIn
 * @property {number} bytesOut
 * @property {number} queuedBytes
 */

/**
 * @typedef {object} Network
 * @property {string} mode
 * @property {{name: string, nodes: string[], error?: string}} [registrar]
 * @property {{host: string, port: number, tls: boolean}[]} acceptors
 * @property {{match: string, weight: number, host?: string, port?: number, relay?: string}[]} routes
 * @property {Peer[]} peers
 * @property {LostNode[]} [lost]
 */

/**
 * @typedef {object} History
 * @property {string} name
 * @property {string} [key]
 * @property {string} [node]
 * @property {number} restarts
 * @property {number} crashes
 * @property {Exit[]} latestCrashes
 */

/**
 * @typedef {object} Cluster
 * @property {string} name
 * @property {boolean} shared
 * @property {string} [coordinator]
 * @property {string[]} voters
 * @property {string} [problem]
 * @property {{timeToLiveMillis: number, validForMillis: number}} [lease]
 * @property {{name: string, connected: boolean, leaving: boolean}[]} nodes
 * @property {KeyedActor[]} keyedActors
 * @property {{kind: string, name: string, node?: string, pid?: string, term: number, candidates: string[]}[]} leaders
 */

/**
 * @typedef {object} KeyedActor
 * @property {string} name
 * @property {Record<string, number>} shards
 * @property {{from?: string, to?: string, shards: number}[]} moves
 */

/**
 * @typedef {object} Durable
 * @property {string[]} components
 * @property {string[]} withReminders
 * @property {number} commits
 * @property {number} writes
 * @property {number} commitMillis
 * @property {number} conflicts
 * @property {{outbox: number, dueReminders: number, parked: number}} [backlog]
 */

/**
 * @typedef {object} Parked
 * @property {number} id
 * @property {string} target
 * @property {string} [key]
 * @property {string} [reminder]
 * @property {string} type
 * @property {string} parkedAt
 * @property {number} attempts
 * @property {string} cause
 * @property {string} [error]
 * @property {string} [message]
 */

/**
 * @typedef {object} Reminder
 * @property {string} component
 * @property {string} [key]
 * @property {string} [name]
 * @property {string} type
 * @property {string} due
 * @property {number} [periodMillis]
 * @property {number} attempts
 */

/**
 * @typedef {object} Listing
 * @property {number} total
 * @property {Process[]} processes
 * @property {Absent[]} [absent]
 * @property {{name: string, key: string, node: string}[]} [elsewhere]
 */

/** @typedef {{kind: string, reason: string, stack: string[]}} Failure */
/** @typedef {Process & Details} Full */
/** @typedef {{time: string, pid: string, failure: Failure}} Exit */
/** @typedef {{name: string, mailbox: number, restarts: number, startsWith?: string, lastExit?: Exit}} Absent */
/** @typedef {{name: string, time: string, cause: string, lastAttempt?: string}} LostNode */
/** @typedef {{name: string, members: number, byNode: Record<string, number>}} Group */
/** @typedef {{total: number, groups: Group[], members?: {pid: string, node: string, label?: string}[]}} GroupListing */
/** @typedef {{version: number, revision: number, fields: Record<string, string>, unreadable?: string}} StoredState */
/** @typedef {{level?: string, sinks: string[], lines: LogLine[]}} Logs */
/** @typedef {{process: Process, children: Branch[], more: number}} Branch */
/** @typedef {{name: string, version: string, state: string, mode: string, lastExit?: Failure}} Application */
/** @typedef {{name: string, owner: Process, subscribers: number, published: number, buffered: number}} Topic */
/** @typedef {{time: string, reason: string, type: string, sender?: string, target: string}} DeadLetter */
/** @typedef {{actors?: string, writable: boolean, csrf?: {header: string, value: string}}} Session */

/** @typedef {Node | string | null | false | undefined} Child */
/** @typedef {(params: URLSearchParams, node: NodeReport) => Promise<Child[]>} View */

export {};
