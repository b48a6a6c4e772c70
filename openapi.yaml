openapi: 3.1.0
info:
  title: Usher
  description: "Tells a load balancer which server should take each job, and why."
  version: "1"
servers:
- url: /
security:
- {}
- token: []
tags:
- name: Decisions
  description: "Which server should take a job, and why."
- name: Simulations
  description: How each policy would do on the same jobs.
- name: Systems
  description: "A system is a farm of servers, its traffic, its costs and its policy."
- name: Tracking
  description: "Usher keeps the queues. The state belongs to one instance, unless\
    \ several share it through Redis."
paths:
  /v1/simulations:
    post:
      tags:
      - Simulations
      summary: Start a comparison
      description: Read it at the Location until its status is done.
      operationId: startSimulation
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/SimulationRequest"
            example:
              system: example-heavy-tail
              jobs: 50000
        required: true
      responses:
        "202":
          description: "Started, or queued"
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Simulation"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/simulations/{id}:
    get:
      tags:
      - Simulations
      summary: Read a comparison's progress or results
      operationId: getSimulation
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Simulation"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
    delete:
      tags:
      - Simulations
      summary: "Cancel a comparison, or forget its results"
      operationId: deleteSimulation
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      responses:
        "204":
          description: No Content
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems:
    get:
      tags:
      - Systems
      summary: List the systems
      operationId: listSystems
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SystemList"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems/{name}:
    get:
      tags:
      - Systems
      summary: "Read a system, its status and its analysis"
      operationId: getSystem
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: example-fees
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SystemStatus"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
    put:
      tags:
      - Systems
      summary: Create or replace a system
      description: Answers once the system is stored and its tables are ready. The
        old revision decides until then.
      operationId: putSystem
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: my-farm
      - name: If-Match
        in: header
        description: The ETag that the system must have.
        required: false
        schema:
          type: string
      - name: If-None-Match
        in: header
        description: '* refuses to replace a system.'
        required: false
        schema:
          type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/SystemDefinition"
            example:
              arrivals:
                type: poisson
                rate: 3.2
              jobSize:
                type: lognormal
                mean: 1
                cv: 2
              servers:
              - id: a
                speed: 2
              - id: b
              - id: c
              policy:
                type: fpi
                basis:
                  type: round-robin
                  weights:
                  - 2
                  - 1
                  - 1
          application/yaml:
            schema:
              $ref: "#/components/schemas/SystemDefinition"
            example:
              arrivals:
                type: poisson
                rate: 3.2
              jobSize:
                type: lognormal
                mean: 1
                cv: 2
              servers:
              - id: a
                speed: 2
              - id: b
              - id: c
              policy:
                type: fpi
                basis:
                  type: round-robin
                  weights:
                  - 2
                  - 1
                  - 1
        required: true
      responses:
        "200":
          description: Replaced
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SystemStatus"
        "201":
          description: Created
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SystemStatus"
        "202":
          description: "Stored, and still computing after 10 s. Read the system for\
            \ progress."
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SystemStatus"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
    delete:
      tags:
      - Systems
      summary: Remove a system
      operationId: deleteSystem
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: my-farm
      - name: If-Match
        in: header
        description: The ETag that the system must have.
        required: false
        schema:
          type: string
      responses:
        "204":
          description: No Content
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems/{name}/activity:
    get:
      tags:
      - Tracking
      summary: "Read the last minutes: response times, routes and a sample of the\
        \ decisions"
      operationId: getActivity
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: example-fees
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Activity"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems/{name}/completions:
    post:
      tags:
      - Tracking
      summary: Report the end of a job
      description: The body may also be a list of completions.
      operationId: completeJobs
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: example-fees
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Completion"
            example:
              id: r1
              outcome: ok
        required: true
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Receipt"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems/{name}/decision-map:
    post:
      tags:
      - Decisions
      summary: Map which of two servers wins in each state
      description: Any other server has a queue like the longer of the two.
      operationId: mapDecisions
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: example-fees
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/DecisionMapRequest"
            example:
              x: primary
              "y": secondary
              job:
                size: 1
        required: true
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/DecisionMap"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems/{name}/decisions:
    post:
      tags:
      - Decisions
      summary: Choose a server for a job
      description: The answer is 503 if there is no server to choose.
      operationId: decide
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: example-fees
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/DecisionRequest"
            example:
              job:
                size: 1
              servers:
              - id: primary
                backlog: 3.768
              - id: secondary
                backlog: 0
        required: true
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Decision"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems/{name}/drain:
    post:
      tags:
      - Tracking
      summary: "Give a server no new jobs, or put it back"
      description: "It survives a restart, and reaches every instance that shares\
        \ a Redis."
      operationId: drainServer
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: example-fees
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Drain"
            example:
              server: secondary
              drained: false
        required: true
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LiveState"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems/{name}/jobs:
    post:
      tags:
      - Tracking
      summary: "Choose a server for a job, and reserve it"
      description: "The same id again gets the same server, and renews the lease.\
        \ With wait, on a system that holds, the reply comes when a worker is free.\
        \ With hold.patience it may then be 503, with Retry-After and the actions."
      operationId: placeJob
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: example-fees
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/TrackedJob"
            example:
              id: r1
              size: 2
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Decision"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems/{name}/pick:
    get:
      tags:
      - Tracking
      summary: "Choose and reserve a server, for a proxy"
      description: "It takes any method, and any path below this one, which then names\
        \ the class. It answers 200, except to a caller that says that it can wait."
      operationId: pick
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: example-fees
      - name: X-Request-Id
        in: header
        description: Names the job in its completion.
        schema:
          type: string
      - name: X-Job-Size
        in: header
        description: "Its time on a server of speed 1. With learn, any hint."
        schema:
          type: string
      - name: X-Job-Class
        in: header
        description: "A class or, with learn, any name or path."
        schema:
          type: string
      - name: X-Job-Method
        in: header
        description: "The HTTP method, if the class is a path."
        schema:
          type: string
      - name: X-Holding-Cost
        in: header
        description: Cost per second of its delay.
        schema:
          type: string
      - name: X-Job-Priority
        in: header
        description: Lower goes first.
        schema:
          type: string
      - name: X-Job-Deadline
        in: header
        description: "Its own patience, on a system that has one."
        schema:
          type: string
      - name: X-Job-Client
        in: header
        description: "Whose job it is. Of a list, the last entry counts."
        schema:
          type: string
      - name: X-Job-Forwarded-For
        in: header
        description: "An X-Forwarded-For that is passed on, or - for none. It names\
          \ the client only while every request has one."
        schema:
          type: string
      - name: X-Lease
        in: header
        description: Seconds until it is forgotten.
        schema:
          type: string
      - name: X-Usher-Wait
        in: header
        description: "On a system that holds: now waits for a free worker, and later\
          \ gets 401 if there is none."
        schema:
          type: string
      responses:
        "200":
          description: "A server or, to abstain, a reason. There is no body."
          headers:
            X-Usher-Server:
              description: The id of the server.
              schema:
                type: string
            X-Usher-Address:
              description: "Its address, if it has one."
              schema:
                type: string
            X-Usher-Id:
              description: "The job's id, if Usher made it up."
              schema:
                type: string
            X-Usher-Reason:
              description: Why Usher abstains.
              schema:
                type: string
        "401":
          description: "Only with X-Usher-Wait: later. The job must wait, so ask again\
            \ with now."
        "503":
          description: "Only with X-Usher-Wait: now, on a system with hold.patience.\
            \ The job is refused."
          headers:
            Retry-After:
              description: The seconds after which its client may ask again.
              schema:
                type: string
            X-Usher-Reason:
              description: Why it is refused.
              schema:
                type: string
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems/{name}/reschedules:
    post:
      tags:
      - Decisions
      summary: Spread one interval's booked jobs
      operationId: reschedule
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: example-clinic
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/RescheduleRequest"
            example:
              servers:
              - id: room-1
                count: 5
              - id: room-2
                count: 0
              - id: room-3
                count: 1
        required: true
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Reschedule"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems/{name}/state:
    get:
      tags:
      - Tracking
      summary: Read the tracked queues and the estimates
      operationId: getState
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: example-fees
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/LiveState"
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
  /v1/systems/{name}/value-function:
    get:
      tags:
      - Systems
      summary: Read a system's value functions
      description: "One row per phase and backlog or count. As in the papers, phases\
        \ count from 1 and the next job joins in the last."
      operationId: getValueFunction
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: example-fees
      - name: server
        in: query
        description: Only this server's table.
        required: false
        schema:
          type: string
      - name: max
        in: query
        description: "The largest backlog or count. By default, ten mean service times\
          \ or 40 jobs."
        required: false
        schema:
          type: number
          format: double
      - name: points
        in: query
        description: Backlogs from 0 to max. Counts are all listed.
        required: false
        schema:
          type: integer
          format: int32
          default: 41
      - name: format
        in: query
        description: Overrides the Accept header.
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ValueFunction"
            text/csv:
              schema:
                type: string
        "4XX":
          $ref: "#/components/responses/Problem"
        "5XX":
          $ref: "#/components/responses/Problem"
components:
  schemas:
    Action:
      type: object
      description: "One choice. Under a plain rule, cost is the rule's score and there\
        \ is no breakdown."
      properties:
        server:
          type: string
        cost:
          type: number
          format: double
        breakdown:
          $ref: "#/components/schemas/Breakdown"
        wait:
          type: boolean
          description: True for the choice of a held job to go on waiting for this
            busy server.
        lane:
          type: boolean
          description: "True for the choice to start past this server's limit, beside\
            \ far longer jobs."
        refuse:
          type: boolean
          description: "True for the choice to refuse the job, whose server is named\
            \ refuse."
      required:
      - cost
      - server
    Activity:
      type: object
      description: The last minutes of a tracked system. Times are in seconds.
      properties:
        history:
          type:
          - array
          - "null"
          description: "Oldest first, by the time at which their jobs arrived."
          items:
            $ref: "#/components/schemas/ActivityInterval"
        settling:
          type: number
          format: double
          description: "The newest seconds, which look better than they are, since\
            \ their long jobs have not ended."
        p99Response:
          type: number
          format: double
          description: Of the jobs that arrived in the minute before those seconds.
        routes:
          type:
          - array
          - "null"
          description: The routes on which the most time is spent.
          items:
            $ref: "#/components/schemas/ActivityRoute"
        decisions:
          type:
          - array
          - "null"
          description: "A sample of this instance's decisions, newest first."
          items:
            $ref: "#/components/schemas/SampledDecision"
    ActivityInterval:
      type: object
      properties:
        ago:
          type: number
          format: double
          description: The seconds since it began.
        jobs:
          type: integer
          format: int32
        meanResponse:
          type: number
          format: double
        p99Response:
          type: number
          format: double
        mostHeld:
          type: integer
          format: int32
    ActivityRoute:
      type: object
      properties:
        name:
          type: string
        jobs:
          type: integer
          format: int64
        meanSize:
          type: number
          format: double
        meanWait:
          type: number
          format: double
          description: "While held, and then at its server."
        refused:
          type: integer
          format: int64
          description: The jobs that this instance refused. They are not among the
            others.
    Analysis:
      type: object
      description: What theory says about the system. A figure that is unknown or
        infinite is left out.
      properties:
        load:
          type: number
          format: double
          description: The work that arrives over the capacity.
        of:
          type: string
          description: What the means describe.
          enum:
          - policy
          - basis
        meanCost:
          type: number
          format: double
          description: "Per job, dedicated jobs included."
        meanWaiting:
          type: number
          format: double
        meanResponse:
          type: number
          format: double
        basis:
          $ref: "#/components/schemas/Branch"
        servers:
          type:
          - array
          - "null"
          items:
            $ref: "#/components/schemas/ServerLoad"
        optimal:
          $ref: "#/components/schemas/Optimum"
        chosen:
          $ref: "#/components/schemas/PolicyDefinition"
        expected:
          $ref: "#/components/schemas/Expectation"
        notes:
          type:
          - array
          - "null"
          items:
            type: string
      required:
      - load
    Arrivals:
      description: When jobs arrive.
      discriminator:
        propertyName: type
        mapping:
          poisson: "#/components/schemas/PoissonArrivals"
          periodic: "#/components/schemas/PeriodicArrivals"
          renewal: "#/components/schemas/RenewalArrivals"
          booked: "#/components/schemas/BookedArrivals"
      oneOf:
      - $ref: "#/components/schemas/PoissonArrivals"
      - $ref: "#/components/schemas/PeriodicArrivals"
      - $ref: "#/components/schemas/RenewalArrivals"
      - $ref: "#/components/schemas/BookedArrivals"
    AutoPolicy:
      type: object
      description: The best policy by simulation. Reading the system shows what it
        chose.
      properties:
        type:
          type: string
          enum:
          - auto
        p99Cap:
          type: number
          format: double
          description: "The most that the 99th percentile of the response time may\
            \ be, as a multiple of least-connections'."
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
    Basis:
      description: A policy that ignores the queues.
      discriminator:
        propertyName: type
        mapping:
          round-robin: "#/components/schemas/RoundRobinBasis"
          random: "#/components/schemas/RandomBasis"
          size-intervals: "#/components/schemas/SizeIntervalsBasis"
          min-effort: "#/components/schemas/MinEffortBasis"
      oneOf:
      - $ref: "#/components/schemas/RoundRobinBasis"
      - $ref: "#/components/schemas/RandomBasis"
      - $ref: "#/components/schemas/SizeIntervalsBasis"
      - $ref: "#/components/schemas/MinEffortBasis"
    BookedArrivals:
      type: object
      description: "With counts: in every interval, one job booked for each server."
      properties:
        type:
          type: string
          enum:
          - booked
        interval:
          type: number
          format: double
      required:
      - interval
      - type
    BoundedPareto:
      type: object
      description: "Pareto from min, cut off at max."
      properties:
        type:
          type: string
          enum:
          - bounded-pareto
        shape:
          type: number
          format: double
        min:
          type: number
          format: double
        max:
          type: number
          format: double
      required:
      - max
      - min
      - shape
      - type
    Branch:
      description: "Where a split sends a part of its jobs: a server, or a further\
        \ basis."
      discriminator:
        propertyName: type
        mapping:
          round-robin: "#/components/schemas/RoundRobinBasis"
          random: "#/components/schemas/RandomBasis"
          size-intervals: "#/components/schemas/SizeIntervalsBasis"
          min-effort: "#/components/schemas/MinEffortBasis"
          server: "#/components/schemas/ServerBranch"
      oneOf:
      - $ref: "#/components/schemas/RoundRobinBasis"
      - $ref: "#/components/schemas/RandomBasis"
      - $ref: "#/components/schemas/SizeIntervalsBasis"
      - $ref: "#/components/schemas/MinEffortBasis"
      - $ref: "#/components/schemas/ServerBranch"
    Breakdown:
      type: object
      description: The parts of an action's cost. They sum to it.
      properties:
        fee:
          type: number
          format: double
          description: This job's fee.
        own:
          type: number
          format: double
          description: Its own expected delay cost and penalties.
        present:
          type: number
          format: double
          description: The added cost to the jobs present.
        future:
          type: number
          format: double
          description: The added cost to the jobs still to come.
      required:
      - fee
      - future
      - own
      - present
    Bypassed:
      type: object
      description: "The requests that went past Usher, since the proxy had no answer\
        \ in time."
      properties:
        share:
          type: number
          format: double
          description: "Of the last 2,000 or so."
        total:
          type: integer
          format: int64
          description: Since the start.
    Change:
      type: object
      description: "Against least-connections on the same jobs, as fractions: -0.2\
        \ is 20% lower."
      properties:
        meanCost:
          type: number
          format: double
        margin:
          type: number
          format: double
          description: The half-width of a 95% confidence interval on meanCost's change.
        meanResponse:
          type: number
          format: double
        p99Response:
          type: number
          format: double
      required:
      - margin
      - meanCost
      - meanResponse
      - p99Response
    ClassEstimate:
      type: object
      properties:
        name:
          type: string
        samples:
          type: integer
          format: int64
        meanSize:
          type: number
          format: double
      required:
      - meanSize
      - name
      - samples
    ClientShare:
      type: object
      description: A client whose held jobs go behind those of the others.
      properties:
        client:
          type: string
          description: A hash of its address or key.
        network:
          type: string
          description: "The network that its address is in, if it has asked this instance."
        share:
          type: number
          format: double
          description: Its part of the worker time that all clients have lately used.
    Comparison:
      type: object
      description: How each policy did on the same jobs.
      properties:
        trace:
          $ref: "#/components/schemas/TraceSummary"
        farm:
          type:
          - array
          - "null"
          description: "The servers, if they were worked out from the log."
          items:
            $ref: "#/components/schemas/LoggedServer"
        verdict:
          type: string
          description: "With a trace: what the sidecar would gain, in one sentence."
        warnings:
          type: array
          description: What makes the figures doubtful.
          items:
            type: string
        jobs:
          type: integer
          format: int32
          description: The jobs measured.
        load:
          type: number
          format: double
        baseline:
          type: string
          description: The least-connections rule that changes are measured against.
        results:
          type: array
          description: By rising mean cost.
          items:
            $ref: "#/components/schemas/PolicyResult"
        skipped:
          type: object
          additionalProperties:
            type: string
          description: "By policy: why it does not apply."
        notes:
          type: array
          items:
            type: string
        sweep:
          type:
          - array
          - "null"
          description: "With loads: the same policies at each, by rising load."
          items:
            $ref: "#/components/schemas/LoadPoint"
      required:
      - baseline
      - jobs
      - load
      - notes
      - results
      - skipped
      - warnings
    Completion:
      type: object
      description: The end of a tracked job.
      properties:
        id:
          type: string
        server:
          type: string
          description: "The id or address of the server that did the work. By default,\
            \ the one chosen."
        outcome:
          type: string
          default: ok
          enum:
          - ok
          - failed
          - aborted
          - refused
        duration:
          type: number
          format: double
          description: "Seconds from its dispatch to its end, queueing included. By\
            \ default, until now."
        retried:
          type: boolean
          default: true
          description: "If another server did the work: whether the chosen one was\
            \ tried first, and failed."
        status:
          type: integer
          format: int32
          description: "The reply's HTTP status, if it had one. It stands for the\
            \ outcome if that is left out."
        bypassed:
          type: boolean
          description: "Whether the caller had no answer from Usher in time, and chose\
            \ the server itself. It is left out if that is not known."
      required:
      - id
    CostModel:
      type: object
      description: "What a job costs, besides its server's fees. The parts add up."
      properties:
        delay:
          type: string
          default: response
          description: The delay that is charged.
          enum:
          - response
          - waiting
          - none
        holdingCost:
          $ref: "#/components/schemas/HoldingCost"
        holdingCostPerServer:
          type: string
          description: "In a simulation: whether each server draws its own holding\
            \ cost for a job. By default not."
          enum:
          - same
          - independent
        deadline:
          $ref: "#/components/schemas/Deadline"
        crowding:
          $ref: "#/components/schemas/Crowding"
        transferPenalty:
          type: number
          format: double
          description: "With booked arrivals: paid per job moved from its server.\
            \ By default 0."
        rejectionPenalty:
          type: number
          format: double
          description: "With booked arrivals: paid per job turned away. Without it,\
            \ none is."
    Crowding:
      type: object
      description: "With counts: a penalty for each job that finds more than `above`\
        \ jobs."
      properties:
        above:
          type: integer
          format: int32
        penalty:
          type: number
          format: double
          default: 1
      required:
      - above
    Deadline:
      type: object
      description: "With counts: a penalty for each job whose delay exceeds the limit."
      properties:
        measure:
          type: string
          default: response
          description: response or waiting.
          enum:
          - response
          - waiting
          - none
        limit:
          type: number
          format: double
        penalty:
          type: number
          format: double
          default: 1
      required:
      - limit
    Decision:
      type: object
      description: "The chosen server, and the cost of every choice."
      properties:
        id:
          type: string
          description: Of a tracked job.
        server:
          type: string
        address:
          type: string
          description: "The server's address, if it has one."
        policy:
          type: string
          description: "The policy that decided, or the rule that it fell back to."
        degraded:
          type: string
          description: Why a fallback rule decided.
        revision:
          type: integer
          format: int64
          description: The revision of the system that decided.
        sequence:
          type:
          - array
          - "null"
          description: "The rotation that the choice assumes, from the next job on."
          items:
            type: string
        actions:
          type: array
          description: "By rising cost, so they double as fallbacks."
          items:
            $ref: "#/components/schemas/Action"
        held:
          type: number
          format: double
          description: "With wait: the seconds for which the job was held."
      required:
      - actions
      - policy
      - revision
      - server
    DecisionMap:
      type: object
      description: "Which of two servers is cheaper in each state. A row is for one\
        \ state of y; in it, 0 stands for x, 1 for y, and 0.5 for a tie."
      properties:
        axis:
          type: array
          items:
            type: number
            format: double
        policy:
          type: string
        choices:
          type: array
          items:
            type: array
            items:
              type: number
              format: double
        baseline:
          type: string
        baselineChoices:
          type: array
          items:
            type: array
            items:
              type: number
              format: double
      required:
      - axis
      - baseline
      - baselineChoices
      - choices
      - policy
    DecisionMapRequest:
      type: object
      properties:
        x:
          type: string
          description: A server's id.
        "y":
          type: string
          description: Another's.
        max:
          type: number
          format: double
          description: "The largest backlog or count. By default, about ten mean service\
            \ times or 12 jobs."
        job:
          $ref: "#/components/schemas/JobRequest"
      required:
      - x
      - "y"
    DecisionRequest:
      type: object
      description: "A job, and the queues as they stand."
      properties:
        job:
          $ref: "#/components/schemas/JobRequest"
        servers:
          type:
          - array
          - "null"
          description: "The state of each server, in any order."
          items:
            $ref: "#/components/schemas/QueueReport"
    Dedicated:
      type: object
      description: Poisson traffic that bypasses the dispatcher.
      properties:
        rate:
          type: number
          format: double
        jobSize:
          $ref: "#/components/schemas/Distribution"
          description: "By default, the system's jobSize."
      required:
      - rate
    Deterministic:
      type: object
      description: Always the same value. A bare number means the same.
      properties:
        type:
          type: string
          enum:
          - deterministic
        value:
          type: number
          format: double
      required:
      - type
      - value
    Discover:
      type: object
      description: The servers follow a DNS name. Any that are listed serve until
        the first answer.
      properties:
        dns:
          type: string
          description: "A name with A or AAAA records or, without port, with SRV records."
        port:
          type: integer
          format: int32
        every:
          type: number
          format: double
          default: 2
          description: The seconds between lookups.
        workers:
          type: integer
          format: int32
          default: 1
          description: The workers of each server that is not listed.
      required:
      - dns
    Discrete:
      type: object
      description: "A few values, each with its probability."
      properties:
        type:
          type: string
          enum:
          - discrete
        values:
          type: array
          items:
            type: number
            format: double
        probabilities:
          type: array
          items:
            type: number
            format: double
      required:
      - probabilities
      - type
      - values
    Distribution:
      description: The law of a non-negative quantity.
      discriminator:
        propertyName: type
        mapping:
          deterministic: "#/components/schemas/Deterministic"
          discrete: "#/components/schemas/Discrete"
          empirical: "#/components/schemas/Empirical"
          exponential: "#/components/schemas/Exponential"
          uniform: "#/components/schemas/Uniform"
          gamma: "#/components/schemas/Gamma"
          lognormal: "#/components/schemas/Lognormal"
          pareto: "#/components/schemas/Pareto"
          bounded-pareto: "#/components/schemas/BoundedPareto"
      oneOf:
      - $ref: "#/components/schemas/Deterministic"
      - $ref: "#/components/schemas/Discrete"
      - $ref: "#/components/schemas/Empirical"
      - $ref: "#/components/schemas/Exponential"
      - $ref: "#/components/schemas/Uniform"
      - $ref: "#/components/schemas/Gamma"
      - $ref: "#/components/schemas/Lognormal"
      - $ref: "#/components/schemas/Pareto"
      - $ref: "#/components/schemas/BoundedPareto"
    Drain:
      type: object
      properties:
        server:
          type: string
        drained:
          type: boolean
          default: true
          description: False puts it back.
      required:
      - server
    Empirical:
      type: object
      description: "Measured values, each equally likely."
      properties:
        type:
          type: string
          enum:
          - empirical
        samples:
          type: array
          items:
            type: number
            format: double
      required:
      - samples
      - type
    Estimates:
      type: object
      description: Measured on the tracked jobs. A figure is left out until there
        is one.
      properties:
        arrivalRate:
          type: number
          format: double
          description: Jobs per second.
        meanSize:
          type: number
          format: double
          description: Seconds on a server of speed 1.
        load:
          type: number
          format: double
          description: Of the servers that are up.
        samples:
          type: integer
          format: int64
          description: Completions that were learned from.
        classes:
          type: array
          items:
            $ref: "#/components/schemas/ClassEstimate"
      required:
      - classes
      - samples
    Expectation:
      type: object
      description: "What the choice of auto did in simulation, on jobs that it was\
        \ not tuned on."
      properties:
        baseline:
          type: string
          description: The least-connections rule that it is measured against.
        gain:
          type: number
          format: double
          description: The fraction of the mean cost that it saves.
        margin:
          type: number
          format: double
          description: The half-width of a 95% confidence interval on the gain.
        p99Change:
          type: number
          format: double
          description: "The change in the 99th percentile of the response time, as\
            \ a fraction."
        candidates:
          type: object
          additionalProperties:
            type: number
            format: double
          description: The mean cost of each policy that was tried.
      required:
      - baseline
      - candidates
      - gain
      - margin
      - p99Change
    Exponential:
      type: object
      description: Exponential.
      properties:
        type:
          type: string
          enum:
          - exponential
        mean:
          type: number
          format: double
      required:
      - mean
      - type
    Figures:
      type: object
      description: Figures per job. A slowdown is a response time over the job's size.
      properties:
        meanCost:
          type: number
          format: double
        meanResponse:
          type: number
          format: double
        meanWaiting:
          type: number
          format: double
        p95Response:
          type: number
          format: double
        p99Response:
          type: number
          format: double
        meanSlowdown:
          type: number
          format: double
      required:
      - meanCost
      - meanResponse
      - meanSlowdown
      - meanWaiting
      - p95Response
      - p99Response
    FleetStatus:
      type: object
      description: Whether this instance shares its tracked state with others. It
        is left out without usher.redis.
      properties:
        sharing:
          type: boolean
          description: "False while Redis is down or slow, and this instance goes\
            \ on alone."
        instances:
          type: integer
          format: int32
          description: "The instances that it hears from, itself included."
        reason:
          type: string
    FpiBasis:
      description: "A policy that ignores the queues or, with counts, jsq or sed."
      discriminator:
        propertyName: type
        mapping:
          round-robin: "#/components/schemas/RoundRobinBasis"
          random: "#/components/schemas/RandomBasis"
          size-intervals: "#/components/schemas/SizeIntervalsBasis"
          min-effort: "#/components/schemas/MinEffortBasis"
          jsq: "#/components/schemas/JsqPolicy"
          sed: "#/components/schemas/SedPolicy"
      oneOf:
      - $ref: "#/components/schemas/RoundRobinBasis"
      - $ref: "#/components/schemas/RandomBasis"
      - $ref: "#/components/schemas/SizeIntervalsBasis"
      - $ref: "#/components/schemas/MinEffortBasis"
      - $ref: "#/components/schemas/JsqPolicy"
      - $ref: "#/components/schemas/SedPolicy"
    FpiPolicy:
      type: object
      description: One policy-iteration step on the basis.
      properties:
        type:
          type: string
          enum:
          - fpi
        basis:
          $ref: "#/components/schemas/FpiBasis"
        linearBeyond:
          type: number
          format: double
          description: Continues each FCFS value function along its tangent beyond
            this backlog.
        box:
          type:
          - array
          - "null"
          description: "On jsq or sed: the largest count of each server. By default\
            \ it sizes itself."
          items:
            type: integer
            format: int32
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - basis
      - type
    Gamma:
      type: object
      description: "Gamma, by its mean and its coefficient of variation (standard\
        \ deviation over mean)."
      properties:
        type:
          type: string
          enum:
          - gamma
        mean:
          type: number
          format: double
        cv:
          type: number
          format: double
      required:
      - cv
      - mean
      - type
    Hold:
      type: object
      description: A tracked job whose caller can wait gets its server when a worker
        is free.
      properties:
        max:
          type: number
          format: double
          default: 30
          description: The seconds after which a held job is placed at once.
        maxJobs:
          type: integer
          format: int32
          default: 2000
          description: "The most jobs held. Any more are placed at once or, with patience,\
            \ refused."
        patience:
          type: number
          format: double
          description: "The seconds for which clients wait. With it, a job may be\
            \ refused. Without it, none is."
    HoldStatus:
      type: object
      description: "Whether jobs are held, and to what effect."
      properties:
        active:
          type: boolean
          description: Whether a job that can wait is held when no worker is free.
        reason:
          type: string
        meanWait:
          type: number
          format: double
          description: "The mean seconds for which recent jobs were held, with those\
            \ that went at once as 0."
        longestWait:
          type: number
          format: double
          description: The seconds for which the oldest job that is held has waited.
        orderFactor:
          type: number
          format: double
          description: "For how many times its size a job yields to the shortest ones,\
            \ at most."
      required:
      - active
      - longestWait
      - meanWait
      - orderFactor
      - reason
    HoldingCost:
      description: Cost per unit of a job's delay.
      discriminator:
        propertyName: type
        mapping:
          deterministic: "#/components/schemas/Deterministic"
          discrete: "#/components/schemas/Discrete"
          empirical: "#/components/schemas/Empirical"
          exponential: "#/components/schemas/Exponential"
          uniform: "#/components/schemas/Uniform"
          gamma: "#/components/schemas/Gamma"
          lognormal: "#/components/schemas/Lognormal"
          pareto: "#/components/schemas/Pareto"
          bounded-pareto: "#/components/schemas/BoundedPareto"
          inverse-size: "#/components/schemas/InverseSize"
      oneOf:
      - $ref: "#/components/schemas/Deterministic"
      - $ref: "#/components/schemas/Discrete"
      - $ref: "#/components/schemas/Empirical"
      - $ref: "#/components/schemas/Exponential"
      - $ref: "#/components/schemas/Uniform"
      - $ref: "#/components/schemas/Gamma"
      - $ref: "#/components/schemas/Lognormal"
      - $ref: "#/components/schemas/Pareto"
      - $ref: "#/components/schemas/BoundedPareto"
      - $ref: "#/components/schemas/InverseSize"
    InverseSize:
      type: object
      description: "A holding cost of 1/size: minimises slowdown."
      properties:
        type:
          type: string
          enum:
          - inverse-size
      required:
      - type
    JobClass:
      type: object
      description: A kind of job.
      properties:
        name:
          type: string
        share:
          type: number
          format: double
          description: Its fraction of the arrivals.
        jobSize:
          $ref: "#/components/schemas/Distribution"
        holdingCost:
          $ref: "#/components/schemas/HoldingCost"
        priority:
          type: number
          format: double
          default: 0
          description: Lower goes first at a priority server.
        speeds:
          type: object
          additionalProperties:
            type: number
            format: double
          description: "By server id: the speed for this class, in place of the server's\
            \ own."
      required:
      - name
      - share
    JobReport:
      type: object
      description: A job at a server. Times are on that server.
      properties:
        remaining:
          type: number
          format: double
          description: Service time still to do.
        serviceTime:
          type: number
          format: double
          description: "Service time in all. By default, remaining."
        holdingCost:
          type: number
          format: double
          description: "By default the mean, or 1/size for slowdown."
        class:
          type: string
          description: "Its class, which gives the defaults."
        priority:
          type: number
          format: double
          description: "By default that of its class, or 0."
        inService:
          type: boolean
          description: "Where service is not preempted. By default the job that has\
            \ begun, or else the oldest."
      required:
      - remaining
    JobRequest:
      type: object
      description: The job to place. A policy that ignores sizes needs none of it.
      properties:
        size:
          type: number
          format: double
          description: "Work: the time on a server of speed 1. By default, the mean\
            \ of the job's class."
        serviceTimes:
          type: object
          additionalProperties:
            type: number
            format: double
          description: "By server id: the job's time on that server."
        holdingCost:
          type: number
          format: double
          description: "Cost per unit of its delay. By default the mean, or 1/size\
            \ for slowdown."
        holdingCosts:
          type: object
          additionalProperties:
            type: number
            format: double
          description: "By server id: its holding cost on that server, in place of\
            \ holdingCost."
        fees:
          type: object
          additionalProperties:
            type: number
            format: double
          description: "By server id: its fee on that server, in place of the server's\
            \ fee."
        class:
          type: string
          description: The name of one of the system's classes.
        priority:
          type: number
          format: double
          description: "Lower goes first at a priority server. By default that of\
            \ its class, or 0."
        deadline:
          type: number
          format: double
          description: "With counts: its own limit, in place of cost.deadline.limit."
        eligible:
          type:
          - array
          - "null"
          description: "Ids of the servers that may take it. By default, all."
          items:
            type: string
    JsqPolicy:
      type: object
      description: Fewest jobs.
      properties:
        type:
          type: string
          enum:
          - jsq
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
    LiveQueue:
      type: object
      properties:
        id:
          type: string
        count:
          type: integer
          format: int32
          description: Jobs in flight.
        backlog:
          type: number
          format: double
          description: The expected seconds until a worker is free.
        speed:
          type: number
          format: double
          description: "As declared or, with learn, as estimated."
        workers:
          type: integer
          format: int32
          description: "As declared or, with learn, as estimated. Until they are confirmed,\
            \ the most seen at work."
        workersConfirmed:
          type: boolean
          description: Whether jobs are declared or seen to wait once this many are
            at work.
        cores:
          type: number
          format: double
          description: "The cores that its jobs seem to share, where they do. Jobs\
            \ that also wait make them seem more."
        limit:
          type: integer
          format: int32
          description: "With hold: the most jobs in flight. It is left out while there\
            \ is none."
        available:
          type: boolean
        condition:
          type: string
          enum:
          - up
          - ramping
          - failing
          - hung
          - drained
        completed:
          type: integer
          format: int64
          description: Jobs that it has done.
        failed:
          type: integer
          format: int64
          description: Jobs that it has failed or refused.
      required:
      - available
      - backlog
      - completed
      - condition
      - count
      - failed
      - id
      - speed
      - workers
      - workersConfirmed
    LiveState:
      type: object
      description: "The queues that Usher keeps, and what it has learned."
      properties:
        servers:
          type: array
          items:
            $ref: "#/components/schemas/LiveQueue"
        held:
          type: integer
          format: int32
          description: Jobs that wait for a worker.
        demand:
          type: integer
          format: int32
          description: "The workers that would be needed for no job to wait: the jobs\
            \ that keep a worker or wait for one, held jobs included."
        hold:
          $ref: "#/components/schemas/HoldStatus"
        refusals:
          $ref: "#/components/schemas/Refusals"
        overShare:
          type:
          - array
          - "null"
          description: "With hold: the clients that are far over their share, the\
            \ heaviest first."
          items:
            $ref: "#/components/schemas/ClientShare"
        policy:
          type: string
          description: The policy or rule that now places the jobs that are not held.
        rule:
          $ref: "#/components/schemas/Rule"
        degraded:
          type: string
          description: "Why a fallback rule decides, or why this instance goes on\
            \ without the others."
        doubt:
          type: string
          description: Why no gain is claimed from a replay. It is left out while
            there is no such reason.
        bypassed:
          $ref: "#/components/schemas/Bypassed"
        estimates:
          $ref: "#/components/schemas/Estimates"
        expired:
          type: integer
          format: int64
          description: Jobs whose lease ran out.
        fleet:
          $ref: "#/components/schemas/FleetStatus"
      required:
      - bypassed
      - demand
      - estimates
      - expired
      - held
      - policy
      - rule
      - servers
    LoadPoint:
      type: object
      description: How each policy did at one load of a sweep.
      properties:
        load:
          type: number
          format: double
        results:
          type:
          - array
          - "null"
          description: By rising mean cost.
          items:
            $ref: "#/components/schemas/PolicyResult"
        skipped:
          type: object
          additionalProperties:
            type: string
          description: "By policy: why it does not apply at this load."
    LoggedServer:
      type: object
      description: "A server, as it was worked out from a log."
      properties:
        id:
          type: string
          description: The server as it is logged.
        workers:
          type: integer
          format: int32
        cores:
          type: number
          format: double
          description: "The cores that its jobs seem to share, where they do."
        speed:
          type: number
          format: double
          description: Relative to the median server's.
        workersConfirmed:
          type: boolean
          description: "Whether jobs were seen to wait for its workers. If not, workers\
            \ is the most jobs that it had at once."
        jobs:
          type: integer
          format: int32
    Lognormal:
      type: object
      description: "Lognormal, by its mean and its coefficient of variation (standard\
        \ deviation over mean)."
      properties:
        type:
          type: string
          enum:
          - lognormal
        mean:
          type: number
          format: double
        cv:
          type: number
          format: double
      required:
      - cv
      - mean
      - type
    LwlPolicy:
      type: object
      description: "Least work left, the new job included."
      properties:
        type:
          type: string
          enum:
          - lwl
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
    MinEffortBasis:
      type: object
      description: The server on which the job is shortest.
      properties:
        type:
          type: string
          enum:
          - min-effort
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
    MyopicPolicy:
      type: object
      description: Least cost if no other job ever came.
      properties:
        type:
          type: string
          enum:
          - myopic
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
    OptimalPolicy:
      type: object
      description: "Iterated to the optimum on a finite box of counts, or on a grid\
        \ of backlogs."
      properties:
        type:
          type: string
          enum:
          - optimal
        box:
          type:
          - array
          - "null"
          description: The largest count or backlog of each server. By default it
            sizes itself.
          items:
            type: integer
            format: int32
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
    Optimum:
      type: object
      description: "How optimal, or fpi on jsq or sed, was solved."
      properties:
        box:
          type: array
          description: The largest count of each server.
          items:
            type: integer
            format: int32
        rounds:
          type:
          - array
          - "null"
          description: "The mean cost under sed, or fpi's basis, then after each round\
            \ of policy iteration."
          items:
            type: number
            format: double
        rules:
          type: object
          additionalProperties:
            type: number
            format: double
          description: "The mean cost of jsq, sed and random on the same box, with\
            \ the policy's ties."
      required:
      - box
    P2cPolicy:
      type: object
      description: The one with fewer jobs of two distinct random servers.
      properties:
        type:
          type: string
          enum:
          - p2c
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
    Pareto:
      type: object
      description: "Pareto from 0: P(X > t) = (1 + t/scale)^-shape. The variance is\
        \ infinite up to shape 2."
      properties:
        type:
          type: string
          enum:
          - pareto
        shape:
          type: number
          format: double
        scale:
          type: number
          format: double
      required:
      - scale
      - shape
      - type
    PeriodicArrivals:
      type: object
      description: "With counts: one job in every interval."
      properties:
        type:
          type: string
          enum:
          - periodic
        interval:
          type: number
          format: double
      required:
      - interval
      - type
    PoissonArrivals:
      type: object
      description: "At random, at a mean rate of jobs per unit of time."
      properties:
        type:
          type: string
          enum:
          - poisson
        rate:
          type: number
          format: double
      required:
      - rate
      - type
    PolicyDefinition:
      description: How a server is chosen.
      discriminator:
        propertyName: type
        mapping:
          auto: "#/components/schemas/AutoPolicy"
          fpi: "#/components/schemas/FpiPolicy"
          optimal: "#/components/schemas/OptimalPolicy"
          ranked: "#/components/schemas/RankedPolicy"
          lwl: "#/components/schemas/LwlPolicy"
          jsq: "#/components/schemas/JsqPolicy"
          sed: "#/components/schemas/SedPolicy"
          myopic: "#/components/schemas/MyopicPolicy"
          p2c: "#/components/schemas/P2cPolicy"
          round-robin: "#/components/schemas/RoundRobinBasis"
          random: "#/components/schemas/RandomBasis"
          size-intervals: "#/components/schemas/SizeIntervalsBasis"
          min-effort: "#/components/schemas/MinEffortBasis"
      oneOf:
      - $ref: "#/components/schemas/AutoPolicy"
      - $ref: "#/components/schemas/FpiPolicy"
      - $ref: "#/components/schemas/OptimalPolicy"
      - $ref: "#/components/schemas/RankedPolicy"
      - $ref: "#/components/schemas/LwlPolicy"
      - $ref: "#/components/schemas/JsqPolicy"
      - $ref: "#/components/schemas/SedPolicy"
      - $ref: "#/components/schemas/MyopicPolicy"
      - $ref: "#/components/schemas/P2cPolicy"
      - $ref: "#/components/schemas/RoundRobinBasis"
      - $ref: "#/components/schemas/RandomBasis"
      - $ref: "#/components/schemas/SizeIntervalsBasis"
      - $ref: "#/components/schemas/MinEffortBasis"
    PolicyResult:
      type: object
      description: One policy. The figures are left out if its run had to be stopped.
      properties:
        policy:
          type: string
        meanCost:
          type: number
          format: double
        meanResponse:
          type: number
          format: double
        meanWaiting:
          type: number
          format: double
        p95Response:
          type: number
          format: double
        p99Response:
          type: number
          format: double
        meanSlowdown:
          type: number
          format: double
        margins:
          $ref: "#/components/schemas/Figures"
        change:
          $ref: "#/components/schemas/Change"
        shares:
          type: object
          additionalProperties:
            type: number
            format: double
          description: "By server id: its fraction of the jobs."
        unstable:
          type: boolean
        note:
          type: string
          description: The sign of instability.
        definition:
          $ref: "#/components/schemas/PolicyDefinition"
        knowsSizes:
          type: boolean
          description: "Whether it was told each job's size, which a proxy does not\
            \ know."
      required:
      - knowsSizes
      - policy
      - shares
      - unstable
    Problem:
      type: object
      description: An RFC 9457 problem detail.
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
          format: int32
        detail:
          type: string
          description: "The line, the field, the cause and the fix, in one message."
        instance:
          type: string
        field:
          type: string
          description: "The path of the field at fault, such as servers[1].speed."
        line:
          type: integer
          format: int32
          description: Its line in the document.
        cause:
          type: string
        fix:
          type: string
        actions:
          type:
          - array
          - "null"
          description: "Of a job that is refused: its choices, with refuse first."
          items:
            $ref: "#/components/schemas/Action"
      required:
      - cause
      - detail
      - fix
      - instance
      - status
      - title
      - type
    QueueReport:
      type: object
      description: One server's queue. Give what the policy needs; jobs implies count
        and backlog.
      properties:
        id:
          type: string
        count:
          type: integer
          format: int32
          description: "Jobs present, in service or waiting."
        backlog:
          type: number
          format: double
          description: The time until the server would be empty.
        jobs:
          type:
          - array
          - "null"
          description: "The jobs present, oldest first."
          items:
            $ref: "#/components/schemas/JobReport"
        available:
          type: boolean
          default: true
          description: False takes the server out of the choice.
        age:
          type: number
          format: double
          default: 0
          description: How old this reading is.
        unknown:
          type: boolean
          default: false
          description: True if there is no reading of this server.
      required:
      - id
    RandomBasis:
      type: object
      description: Each job goes to a random server or branch.
      properties:
        type:
          type: string
          enum:
          - random
        weights:
          type:
          - array
          - "null"
          description: "Relative shares. By default, in proportion to capacity."
          items:
            type: number
            format: double
        optimize:
          type: boolean
          default: false
          description: Takes the shares of least mean cost.
        branches:
          type:
          - array
          - "null"
          items:
            $ref: "#/components/schemas/Branch"
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
    RankedPolicy:
      type: object
      description: "A fitted value function for FCFS: the sum of weight × (backlog\
        \ − slack)²/2 over the backlogs above the slack."
      properties:
        type:
          type: string
          enum:
          - ranked
        weights:
          type: array
          description: From the shortest queue to the longest. The list is spread
            over the farm's capacity.
          items:
            type: number
            format: double
        slack:
          type: number
          format: double
          default: 0
          description: A backlog up to this costs later jobs nothing.
        tilt:
          type: number
          format: double
          default: 0
          description: Each backlog first counts as itself × (its server's speed /
            the mean speed)^tilt.
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
      - weights
    Receipt:
      type: object
      description: "An unmatched completion is a repeat, is late, or has come before\
        \ its job. It does no harm."
      properties:
        matched:
          type: integer
          format: int32
        unmatched:
          type: integer
          format: int32
      required:
      - matched
      - unmatched
    Refusals:
      type: object
      description: "With hold.patience: what this instance refuses, and why."
      properties:
        overloaded:
          type: boolean
          description: Whether more work comes than the servers can do.
        total:
          type: object
          additionalProperties:
            type: integer
            format: int64
          description: "Jobs since the start, by reason: late, overload, share and\
            \ full."
    RenewalArrivals:
      type: object
      description: "With counts: independent gaps from one distribution."
      properties:
        type:
          type: string
          enum:
          - renewal
        gap:
          $ref: "#/components/schemas/Distribution"
      required:
      - gap
      - type
    ReplayGain:
      type: object
      description: "A rule against least-connections, in a replay of recent jobs with\
        \ the estimates that they had."
      properties:
        policy:
          type: string
        jobs:
          type: integer
          format: int32
        gain:
          type: number
          format: double
          description: "The fraction of the mean cost that it saved: 0.2 is 20% lower."
        margin:
          type: number
          format: double
          description: The half-width of a 95% confidence interval on the gain.
        p99Change:
          type: number
          format: double
          description: "The change in the 99th percentile of the response time: 0.1\
            \ is 10% higher."
      required:
      - gain
      - jobs
      - margin
      - p99Change
      - policy
    Reschedule:
      type: object
      description: The cheapest spread of one interval's booked jobs.
      properties:
        assignments:
          type: object
          additionalProperties:
            type: integer
            format: int32
          description: "By server id: the jobs that it takes."
        transfers:
          type: array
          items:
            $ref: "#/components/schemas/Transfer"
        rejected:
          type: array
          description: The servers whose booked jobs are turned away.
          items:
            type: string
        cost:
          type: number
          format: double
        costAsBooked:
          type: number
          format: double
          description: The cost if every job went to its own server.
        revision:
          type: integer
          format: int64
      required:
      - assignments
      - cost
      - costAsBooked
      - rejected
      - revision
      - transfers
    RescheduleRequest:
      type: object
      description: "The queues at the start of an interval, before its booked jobs\
        \ join."
      properties:
        servers:
          type: array
          items:
            $ref: "#/components/schemas/QueueReport"
      required:
      - servers
    RoundRobinBasis:
      type: object
      description: "Servers take turns. By default each has one, in the order listed."
      properties:
        type:
          type: string
          enum:
          - round-robin
        sequence:
          type:
          - array
          - "null"
          description: Server ids in the order of their turns. An id may repeat.
          items:
            type: string
        weights:
          type:
          - array
          - "null"
          description: "One share per server, for the most regular sequence with those\
            \ shares."
          items:
            type: number
            format: double
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
    Route:
      type: object
      description: What is known of the tracked jobs whose path starts with a prefix.
        The longest prefix wins.
      properties:
        prefix:
          type: string
          description: "The start of a path, such as /health."
        priority:
          type: number
          format: double
          description: "Lower goes first, and is refused last. Other jobs have 0."
        holdingCost:
          type: number
          format: double
          description: Cost per second of its delay.
      required:
      - prefix
    Rule:
      type: object
      description: "Which rule decides, and why."
      properties:
        name:
          type: string
        cause:
          type: string
          enum:
          - declared
          - ahead
          - no-gain
          - learning
          - no-queues
          - held
          - build-failed
          - overloaded
          - shedding
          - traffic-stopped
          - no-healthy-server
        reason:
          type: string
          description: The cause in a sentence or two.
        replay:
          $ref: "#/components/schemas/ReplayGain"
          description: "With learn: the best policy in the latest replay, whether\
            \ or not it decides."
      required:
      - cause
      - name
      - reason
    SampledAction:
      type: object
      properties:
        server:
          type: string
        cost:
          type: number
          format: double
        breakdown:
          $ref: "#/components/schemas/Breakdown"
        waiting:
          type: boolean
          description: Whether the action is to go on waiting for this server.
        lane:
          type: boolean
          description: "Whether it is to start past this server's limit, beside far\
            \ longer jobs."
    SampledDecision:
      type: object
      properties:
        ago:
          type: number
          format: double
        route:
          type: string
        size:
          type: number
          format: double
          description: As estimated.
        held:
          type: number
          format: double
        policy:
          type: string
        actions:
          type:
          - array
          - "null"
          description: "The cheapest few, with the chosen one first."
          items:
            $ref: "#/components/schemas/SampledAction"
    SedPolicy:
      type: object
      description: "Shortest expected delay: least (count + 1)/speed."
      properties:
        type:
          type: string
          enum:
          - sed
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
    Server:
      type: object
      description: One server and its queue.
      properties:
        id:
          type: string
        speed:
          type: number
          format: double
          default: 1
          description: Work that one worker does per unit of time.
        workers:
          type: integer
          format: int32
          default: 1
          description: Jobs that it can work on at once.
        fee:
          description: Paid per job that names no fee of its own. By default 0.
          oneOf:
          - type: number
            format: double
          - $ref: "#/components/schemas/Distribution"
        feePerTime:
          type: number
          format: double
          default: 0
          description: Paid per unit of a job's service time.
        discipline:
          type: string
          default: fcfs
          description: The order of service.
          enum:
          - fcfs
          - lcfs
          - lcfs-nonpreemptive
          - spt
          - spt-nonpreemptive
          - srpt
          - priority
          - ps
        address:
          type: string
          description: Where the server listens. Decisions repeat it.
        dedicated:
          $ref: "#/components/schemas/Dedicated"
        admissionCosts:
          type:
          - array
          - "null"
          description: "With counts: a cost by the number of jobs found. The last\
            \ repeats."
          items:
            type: number
            format: double
        limit:
          type: integer
          format: int32
          description: "With hold: the most jobs in flight here. By default its workers\
            \ or, with learn, none until those are learned."
      required:
      - id
    ServerBranch:
      type: object
      description: One server.
      properties:
        type:
          type: string
          enum:
          - server
        id:
          type: string
      required:
      - id
      - type
    ServerLoad:
      type: object
      description: One server under the basis.
      properties:
        id:
          type: string
        arrivalRate:
          type: number
          format: double
          description: "Jobs per unit of time, dedicated jobs included."
        load:
          type: number
          format: double
          description: The fraction of the time that its workers are busy.
      required:
      - arrivalRate
      - id
      - load
    Simulation:
      type: object
      description: A comparison as it stands.
      properties:
        id:
          type: string
        status:
          type: string
          enum:
          - queued
          - running
          - done
          - failed
        progress:
          type: number
          format: double
          description: From 0 to 1.
        error:
          type: string
          description: Why it failed.
        report:
          $ref: "#/components/schemas/Comparison"
      required:
      - id
      - progress
      - status
    SimulationRequest:
      type: object
      description: "Give one of system, definition and servers, unless the trace names\
        \ its servers. Without a trace, jobs are drawn from the system's laws."
      properties:
        system:
          type: string
          description: The name of a system.
        definition:
          $ref: "#/components/schemas/SystemDefinition"
        servers:
          type:
          - array
          - "null"
          description: "Servers for a trace, or for the built-in workload."
          items:
            $ref: "#/components/schemas/Server"
        trace:
          $ref: "#/components/schemas/TraceText"
        load:
          type: number
          format: double
          description: Stretches the arrival times to this load.
        loads:
          type:
          - array
          - "null"
          description: "Runs the same policies at each of these loads too, for the\
            \ report's sweep."
          items:
            type: number
            format: double
        policies:
          type:
          - array
          - "null"
          description: "By default, every policy that applies. Least-connections always\
            \ runs."
          items:
            $ref: "#/components/schemas/PolicyDefinition"
        baselines:
          type:
          - array
          - "null"
          description: "Rows of the default comparison by name, such as peak-ewma,\
            \ to run beside policies."
          items:
            type: string
        jobs:
          type: integer
          format: int32
          default: 200000
          description: "Jobs to draw, after a warm-up. A trace is replayed whole."
        seed:
          type: integer
          format: int32
          default: 1
        sizeNoise:
          type: number
          format: double
          default: 0
          description: The standard deviation of the log of a size's estimate.
        staleness:
          type: number
          format: double
          default: 0
          description: The time between the dispatcher's looks at the queues.
    SizeIntervalsBasis:
      type: object
      description: "Each server or branch takes a range of sizes, smallest first."
      properties:
        type:
          type: string
          enum:
          - size-intervals
        thresholds:
          type:
          - array
          - "null"
          description: "The sizes at which the next interval starts. By default, those\
            \ of equal load."
          items:
            type: number
            format: double
        switchRoles:
          type: boolean
          default: false
          description: Lets identical servers swap intervals.
        branches:
          type:
          - array
          - "null"
          items:
            $ref: "#/components/schemas/Branch"
        ties:
          type: string
          enum:
          - rotate
          - first
          - last
      required:
      - type
    SystemDefinition:
      type: object
      description: "A farm of servers, its traffic, its costs and its policy. Times\
        \ are in one unit of your choice."
      properties:
        arrivals:
          $ref: "#/components/schemas/Arrivals"
        jobSize:
          $ref: "#/components/schemas/Distribution"
        sizePerServer:
          type: string
          default: same
          description: Whether each server draws its own size for a job.
          enum:
          - same
          - independent
        observe:
          type: string
          default: sizes
          description: What is known of the queues.
          enum:
          - sizes
          - counts
        classes:
          type:
          - array
          - "null"
          items:
            $ref: "#/components/schemas/JobClass"
        servers:
          type:
          - array
          - "null"
          description: They may be left out only with discover.
          items:
            $ref: "#/components/schemas/Server"
        cost:
          $ref: "#/components/schemas/CostModel"
        policy:
          $ref: "#/components/schemas/PolicyDefinition"
        learn:
          type: boolean
          default: false
          description: "Estimates the rate, the sizes and the speeds from tracked\
            \ jobs. Makes arrivals and jobSize optional."
        hold:
          description: "True stands for the defaults. By default, no job is held."
          oneOf:
          - type: boolean
          - $ref: "#/components/schemas/Hold"
        discover:
          $ref: "#/components/schemas/Discover"
        routes:
          type:
          - array
          - "null"
          items:
            $ref: "#/components/schemas/Route"
    SystemList:
      type: object
      properties:
        systems:
          type: array
          items:
            $ref: "#/components/schemas/SystemStatus"
      required:
      - systems
    SystemStatus:
      type: object
      description: A system as it stands. The list leaves out definition and analysis.
      properties:
        name:
          type: string
        source:
          type: string
          description: Only systems from the API can be changed through it.
          enum:
          - api
          - file
          - bundled
          - settings
        revision:
          type: integer
          format: int64
          description: "The revision shown: the one that decides or, if none does\
            \ yet, the latest."
        latestRevision:
          type: integer
          format: int64
          description: "The latest revision accepted. The ETag repeats it, for If-Match."
        status:
          type: string
          description: Of the latest revision. An earlier one may be deciding meanwhile.
          enum:
          - ready
          - computing
          - failed
        serving:
          type: boolean
          description: Whether a revision is answering decisions.
        progress:
          type: number
          format: double
          description: "From 0 to 1, while computing."
        error:
          type: string
          description: Why the latest revision or file cannot be used.
        policy:
          type: string
          description: The policy that decides.
        definition:
          $ref: "#/components/schemas/SystemDefinition"
        discovered:
          type:
          - array
          - "null"
          description: "With discover: the servers as they now stand. It is empty\
            \ until there is an answer."
          items:
            $ref: "#/components/schemas/Server"
        analysis:
          $ref: "#/components/schemas/Analysis"
      required:
      - latestRevision
      - name
      - revision
      - serving
      - source
      - status
    TraceReading:
      type: object
      description: How a trace was understood. A column is left out if the trace has
        none.
      properties:
        format:
          type: string
        time:
          type: string
          description: "The column, or the sum of columns, that gives a job's arrival."
        size:
          type: string
        unit:
          type: string
          description: What the size's numbers count.
        route:
          type: string
        requestSize:
          type: string
        server:
          type: string
    TraceSummary:
      type: object
      description: What was read from a trace.
      properties:
        reading:
          $ref: "#/components/schemas/TraceReading"
        jobs:
          type: integer
          format: int32
        span:
          type: number
          format: double
          description: "The seconds from the first arrival to the last, as logged."
        meanSize:
          type: number
          format: double
          description: "The mean size. If the farm was worked out from the log, it\
            \ leaves out the waits."
        peakLoad:
          type: number
          format: double
          description: The load in the busiest stretch of the replay.
        loggedMean:
          type: number
          format: double
          description: "The mean response time in the log, if the farm was worked\
            \ out from it."
    TraceText:
      type: object
      description: "A trace or log, as the compare command reads it."
      properties:
        content:
          type: string
          description: The file's text.
        time:
          type: string
          description: "The column of arrival times, or a sum such as end - duration."
        size:
          type: string
          description: "The column of sizes, or a weighted sum of columns."
        dateOrder:
          type: string
          enum:
          - day-first
          - month-first
        decimal:
          type: string
          enum:
          - point
          - comma
        spread:
          type: boolean
          description: Spreads jobs with equal times over the clock's tick.
        unit:
          type: string
          description: "The unit of the sizes, if the file does not tell: s, ms, us\
            \ or ns."
        route:
          type: string
          description: "The column of routes or classes, or none."
        requestSize:
          type: string
          description: "The column of the requests' sizes, or none."
        serverColumn:
          type: string
          description: The column that names each job's server.
      required:
      - content
    TrackedJob:
      type: object
      description: A job to place and to keep track of. Every field is optional. Times
        are in seconds.
      properties:
        id:
          type: string
          description: Names the job in its completion. By default Usher makes one
            up.
        lease:
          type: number
          format: double
          description: "If it is neither completed nor renewed in this time, it is\
            \ forgotten."
        size:
          type: number
          format: double
          description: "Its time on a server of speed 1. With learn, any hint: bytes,\
            \ tokens."
        serviceTimes:
          type: object
          additionalProperties:
            type: number
            format: double
          description: "By server id: its time on that server."
        holdingCost:
          type: number
          format: double
        holdingCosts:
          type: object
          additionalProperties:
            type: number
            format: double
          description: "By server id: its holding cost on that server, in place of\
            \ holdingCost."
        fees:
          type: object
          additionalProperties:
            type: number
            format: double
          description: "By server id: its fee on that server, in place of the server's\
            \ fee."
        class:
          type: string
          description: "One of the system's classes. With learn, any name, such as\
            \ a route."
        priority:
          type: number
          format: double
          description: "Lower goes first. By default that of its route or class, or\
            \ 0."
        deadline:
          type: number
          format: double
          description: "Its own patience, on a system that has one. With counts, its\
            \ own cost.deadline.limit."
        client:
          type: string
          description: "Whose job it is, such as an address or a key. Only a hash\
            \ of it is kept."
        eligible:
          type:
          - array
          - "null"
          description: "Ids of the servers that may take it. By default, all."
          items:
            type: string
        wait:
          type: boolean
          default: false
          description: "On a system that holds: whether the reply may wait until a\
            \ worker is free."
    Transfer:
      type: object
      description: "One job, from the server that it was booked for to another."
      properties:
        from:
          type: string
        to:
          type: string
      required:
      - from
      - to
    Uniform:
      type: object
      description: Uniform between min and max.
      properties:
        type:
          type: string
          enum:
          - uniform
        min:
          type: number
          format: double
        max:
          type: number
          format: double
      required:
      - max
      - min
      - type
    ValueFunction:
      type: object
      description: "The value functions behind the policy, sampled on a grid."
      properties:
        policy:
          type: string
        revision:
          type: integer
          format: int64
        tables:
          type: array
          items:
            $ref: "#/components/schemas/ValueTable"
      required:
      - policy
      - revision
      - tables
    ValueTable:
      type: object
      description: One value function. Identical servers share one.
      properties:
        servers:
          type: array
          items:
            type: string
        columns:
          type: array
          items:
            type: string
        rows:
          type: array
          items:
            type: array
            items:
              type: number
              format: double
      required:
      - columns
      - rows
      - servers
  responses:
    Problem:
      description: "What is wrong, and how to fix it"
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
  securitySchemes:
    token:
      type: http
      description: Needed if usher.token is set.
      scheme: bearer
