openapi: 3.1.0
info:
  title: nextarm
  description: 'Ask `/next-arm` which campaign to fund, and tell `/observe` what it brought and cost.


    Money is sent as a number or a decimal string, and comes back as a decimal string.

    Errors are `application/problem+json`. After a 503 or a timeout, send the same request again:

    with the same `request_id`, `decision_id` or `event_id` it counts once.'
  version: 0.2.0
paths:
  /next-arm:
    get:
      tags:
      - deciding
      summary: Get Next Arm
      description: Choose a campaign and reserve the money for one play of it.
      operationId: get_next_arm
      parameters:
      - name: portfolio
        in: query
        required: true
        schema:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
          title: Portfolio
      - name: campaign
        in: query
        required: false
        schema:
          description: Only these campaigns are eligible. A URL holds 64 kB; POST a longer list.
          title: Campaign
          type: array
          items:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
        description: Only these campaigns are eligible. A URL holds 64 kB; POST a longer list.
      - name: request_id
        in: query
        required: false
        schema:
          description: A retry with the same id gets the same answer and reserves nothing more.
          title: Request Id
          type: string
          minLength: 1
          maxLength: 256
        description: A retry with the same id gets the same answer and reserves nothing more.
      - name: dry_run
        in: query
        required: false
        schema:
          type: boolean
          description: Reserve and store nothing.
          default: false
          title: Dry Run
        description: Reserve and store nothing.
      - name: explain
        in: query
        required: false
        schema:
          type: boolean
          description: Add each campaign's score.
          default: false
          title: Explain
        description: Add each campaign's score.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Another way to send `request_id`.
          title: Idempotency-Key
          type: string
        description: Another way to send `request_id`.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Decision'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - decide
      - {}
    post:
      tags:
      - deciding
      summary: Post Next Arm
      description: The same as GET, with the fields in a body.
      operationId: post_next_arm
      parameters:
      - name: portfolio
        in: query
        required: false
        schema:
          description: The body's portfolio again, for a load balancer to hash.
          title: Portfolio
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
        description: The body's portfolio again, for a load balancer to hash.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Another way to send `request_id`.
          title: Idempotency-Key
          type: string
        description: Another way to send `request_id`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DecisionRequest'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Decision'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - decide
      - {}
  /next-arm/batch:
    post:
      tags:
      - deciding
      summary: Next Arm Batch
      description: Grant up to `count` plays, one after another.
      operationId: next_arm_batch
      parameters:
      - name: portfolio
        in: query
        required: false
        schema:
          description: The body's portfolio again, for a load balancer to hash.
          title: Portfolio
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
        description: The body's portfolio again, for a load balancer to hash.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          description: Another way to send `request_id`.
          title: Idempotency-Key
          type: string
        description: Another way to send `request_id`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BatchRequest'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Decisions'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - decide
      - {}
  /observe:
    post:
      tags:
      - observing
      summary: Observe One
      description: Report a settlement, an adjustment or outside spend. Sent again, it counts once.
      operationId: observe_one
      parameters:
      - name: portfolio
        in: query
        required: false
        schema:
          description: The body's portfolio again, for a load balancer to hash.
          title: Portfolio
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
        description: The body's portfolio again, for a load balancer to hash.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Outcome'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Receipt'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - decide
      - {}
  /observe/batch:
    post:
      tags:
      - observing
      summary: Observe Batch
      description: Report up to 1,000 outcomes, of any portfolios. After a 5xx, send the whole batch again.
      operationId: observe_batch
      parameters:
      - name: portfolio
        in: query
        required: false
        schema:
          description: The body's portfolio again, for a load balancer to hash.
          title: Portfolio
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
        description: The body's portfolio again, for a load balancer to hash.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Outcomes'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Results'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - decide
      - {}
  /portfolios:
    get:
      tags:
      - portfolios
      summary: List Portfolios
      description: The portfolios that the key opens, in order of id.
      operationId: list_portfolios
      parameters:
      - name: cursor
        in: query
        required: false
        schema:
          title: Cursor
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
          title: Limit
      - name: campaigns
        in: query
        required: false
        schema:
          type: boolean
          description: False leaves out each portfolio's campaigns.
          default: true
          title: Campaigns
        description: False leaves out each portfolio's campaigns.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Portfolios'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
    post:
      tags:
      - portfolios
      summary: Create Portfolio
      description: Create a portfolio with its campaigns.
      operationId: create_portfolio
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewPortfolio'
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Portfolio'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - admin
      - {}
  /portfolios/{portfolio}:
    get:
      tags:
      - portfolios
      summary: Get Portfolio
      description: The settings, the balance and every campaign's belief, all of one version.
      operationId: get_portfolio
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Portfolio'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
    patch:
      tags:
      - portfolios
      summary: Change Portfolio
      description: Change settings while the portfolio is live. `budget` is set outright.
      operationId: change_portfolio
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: If-Match
        in: header
        required: false
        schema:
          description: Change only if the portfolio's ETag is still this one.
          title: If-Match
          type: string
        description: Change only if the portfolio's ETag is still this one.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PortfolioPatch'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Portfolio'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - admin
      - {}
    delete:
      tags:
      - portfolios
      summary: Delete Portfolio
      description: Remove a paused portfolio that has nothing pending, and its log. It cannot be undone.
      operationId: delete_portfolio
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: If-Match
        in: header
        required: false
        schema:
          description: Change only if the portfolio's ETag is still this one.
          title: If-Match
          type: string
        description: Change only if the portfolio's ETag is still this one.
      responses:
        '204':
          description: Successful Response
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - admin
      - {}
  /portfolios/{portfolio}/top-ups:
    post:
      tags:
      - portfolios
      summary: Top Up
      description: Add to the budget, once for each `event_id`.
      operationId: top_up
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: If-Match
        in: header
        required: false
        schema:
          description: Change only if the portfolio's ETag is still this one.
          title: If-Match
          type: string
        description: Change only if the portfolio's ETag is still this one.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TopUp'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TopUpReceipt'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - admin
      - {}
  /portfolios/{portfolio}/campaigns:
    get:
      tags:
      - portfolios
      summary: List Campaigns
      description: The campaigns, in the order in which they were added.
      operationId: list_campaigns
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: cursor
        in: query
        required: false
        schema:
          title: Cursor
          type: string
          pattern: ^[1-9][0-9]{0,4}$
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
          title: Limit
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Campaigns'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
    post:
      tags:
      - portfolios
      summary: Add Campaign
      description: Add a campaign to a live portfolio.
      operationId: add_campaign
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: If-Match
        in: header
        required: false
        schema:
          description: Change only if the portfolio's ETag is still this one.
          title: If-Match
          type: string
        description: Change only if the portfolio's ETag is still this one.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CampaignSettings'
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Campaign'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - admin
      - {}
  /portfolios/{portfolio}/campaigns/{campaign}:
    get:
      tags:
      - portfolios
      summary: Get Campaign
      description: One campaign's settings, totals and belief.
      operationId: get_campaign
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: campaign
        in: path
        required: true
        schema:
          type: string
          title: Campaign
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Campaign'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
    patch:
      tags:
      - portfolios
      summary: Change Campaign
      description: Pause, archive, cap or reprice. Pending decisions keep the terms of their grants.
      operationId: change_campaign
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: campaign
        in: path
        required: true
        schema:
          type: string
          title: Campaign
      - name: If-Match
        in: header
        required: false
        schema:
          description: Change only if the portfolio's ETag is still this one.
          title: If-Match
          type: string
        description: Change only if the portfolio's ETag is still this one.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CampaignPatch'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Campaign'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - admin
      - {}
  /portfolios/{portfolio}/decisions:
    get:
      tags:
      - log
      summary: List Decisions
      description: The decisions, newest first.
      operationId: list_decisions
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: campaign
        in: query
        required: false
        schema:
          title: Campaign
          type: array
          items:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
          maxItems: 1000
      - name: state
        in: query
        required: false
        schema:
          title: State
          enum:
          - pending
          - settled
          - expired
          type: string
      - name: request_id
        in: query
        required: false
        schema:
          title: Request Id
          type: string
          minLength: 1
          maxLength: 256
      - name: since
        in: query
        required: false
        schema:
          title: Since
          type: string
          format: date-time
      - name: until
        in: query
        required: false
        schema:
          title: Until
          type: string
          format: date-time
      - name: cursor
        in: query
        required: false
        schema:
          title: Cursor
          type: string
          pattern: ^[1-9][0-9]{0,14}$
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
          title: Limit
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LoggedDecisions'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
  /portfolios/{portfolio}/decisions/{decision}:
    get:
      tags:
      - log
      summary: Get Decision
      description: One decision, and what became of it.
      operationId: get_decision
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: decision
        in: path
        required: true
        schema:
          type: string
          title: Decision
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LoggedDecision'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
  /portfolios/{portfolio}/history:
    get:
      tags:
      - log
      summary: Get History
      description: Totals by local day, hour or quarter-hour, counted at the time of the play.
      operationId: get_history
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: interval
        in: query
        required: false
        schema:
          enum:
          - quarter-hour
          - hour
          - day
          type: string
          default: day
          title: Interval
      - name: since
        in: query
        required: false
        schema:
          title: Since
          type: string
          format: date-time
      - name: until
        in: query
        required: false
        schema:
          title: Until
          type: string
          format: date-time
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          description: How many intervals to look back.
          default: 400
          title: Limit
        description: How many intervals to look back.
      - name: campaign
        in: query
        required: false
        schema:
          description: 'The campaigns to show apart. Default: the 50 that have taken most.'
          title: Campaign
          type: array
          items:
            type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
          maxItems: 50
        description: 'The campaigns to show apart. Default: the 50 that have taken most.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/History'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
  /portfolios/{portfolio}/bounds:
    get:
      tags:
      - outlook
      summary: Get Bounds
      description: Bounds, forecast and headroom. A busy portfolio gets a recent result, with its age.
      operationId: get_bounds
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Bounds'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
  /portfolios/{portfolio}/plan:
    get:
      tags:
      - outlook
      summary: Get Plan
      description: How the policy expects to split an amount. Nothing is reserved.
      operationId: get_plan
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: amount
        in: query
        required: false
        schema:
          description: 'Default: all that can still be spent.'
          title: Amount
          anyOf:
          - type: number
            minimum: 1.0e-06
            maximum: 1000000000000
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
        description: 'Default: all that can still be spent.'
      - name: days
        in: query
        required: false
        schema:
          description: 'Over how many local days, of which today is the first. Default: from the daily
            budget, the flight or the recent pace.'
          title: Days
          type: number
          maximum: 36500
          exclusiveMinimum: 0
        description: 'Over how many local days, of which today is the first. Default: from the daily budget,
          the flight or the recent pace.'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
  /portfolios/{portfolio}/lift:
    get:
      tags:
      - outlook
      summary: Get Lift
      description: The policy's outcome for its money over the holdout's. It may be read at any time.
      operationId: get_lift
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Lift'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
  /portfolios/{portfolio}/plans:
    get:
      tags:
      - plans
      summary: List Plans
      description: The weekly plans that `nextarm plan --portfolio` has stored, newest first.
      operationId: list_plans
      parameters:
      - name: portfolio
        in: path
        required: true
        schema:
          type: string
          title: Portfolio
      - name: cursor
        in: query
        required: false
        schema:
          title: Cursor
          type: string
          format: date
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 100
          minimum: 1
          default: 20
          title: Limit
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WeeklyPlans'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
  /reports/inspect:
    post:
      tags:
      - reports
      summary: Inspect Report
      description: How a report is read, as `nextarm inspect` says.
      operationId: inspect_report
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Report'
        required: true
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Inspection'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - admin
      - {}
  /reports/fit:
    post:
      tags:
      - reports
      summary: Fit Report
      description: The portfolio that `nextarm fit` writes, and the history that `nextarm load` sends.
      operationId: fit_report
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReportToFit'
        required: true
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FittedReport'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - admin
      - {}
  /reports/replay:
    post:
      tags:
      - reports
      summary: Replay Report
      description: What the default policy would have bought, as `nextarm replay` says.
      operationId: replay_report
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReportToReplay'
        required: true
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReplayedReport'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - admin
      - {}
  /reports/plan:
    post:
      tags:
      - reports
      summary: Plan Report
      description: Next week's daily budgets, as `nextarm plan` proposes them.
      operationId: plan_report
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReportToPlan'
        required: true
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PlannedReport'
        '422':
          $ref: '#/components/responses/Problem422'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - admin
      - {}
  /healthz:
    get:
      tags:
      - operating
      summary: Healthz
      description: The process is alive.
      operationId: healthz
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        '503':
          $ref: '#/components/responses/Problem503'
  /readyz:
    get:
      tags:
      - operating
      summary: Readyz
      description: The database can commit. The service listens only once it has migrated and compiled.
      operationId: readyz
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        '503':
          $ref: '#/components/responses/Problem503'
  /metrics:
    get:
      tags:
      - operating
      summary: Get Metrics
      description: Prometheus metrics, summed over this replica's workers.
      operationId: get_metrics
      responses:
        '200':
          description: Successful Response
          content:
            text/plain:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
      security:
      - key:
        - read
      - {}
components:
  schemas:
    BatchRequest:
      properties:
        portfolio:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
          title: Portfolio
        campaign:
          anyOf:
          - items:
              type: string
              pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
            type: array
            maxItems: 10000
          - type: 'null'
          title: Campaign
          description: Only these campaigns are eligible. A URL holds 64 kB; POST a longer list.
        request_id:
          anyOf:
          - type: string
            maxLength: 256
            minLength: 1
          - type: 'null'
          title: Request Id
          description: A retry with the same id gets the same answer and reserves nothing more.
        dry_run:
          type: boolean
          title: Dry Run
          description: Reserve and store nothing.
          default: false
        explain:
          type: boolean
          title: Explain
          description: Add each campaign's score.
          default: false
        count:
          type: integer
          maximum: 1000.0
          minimum: 1.0
          title: Count
      additionalProperties: false
      type: object
      required:
      - portfolio
      - count
      title: BatchRequest
    BinomialReward:
      properties:
        model:
          type: string
          const: binomial
          title: Model
          default: binomial
        impressions:
          type: integer
          maximum: 1000000000000.0
          minimum: 1.0
          title: Impressions
          default: 1
        alpha:
          type: number
          maximum: 1000000000000000.0
          minimum: 0.001
          title: Alpha
          default: 1.0
        beta:
          type: number
          maximum: 1000000000000000.0
          minimum: 0.001
          title: Beta
          default: 1.0
      additionalProperties: false
      type: object
      title: BinomialReward
      description: Learns the click-through rate of a play that buys `impressions`.
    Bound:
      properties:
        value:
          type: number
          title: Value
        stderr:
          type: number
          title: Stderr
        certified:
          type: boolean
          title: Certified
          description: False where an approximation may have taken the value below the true bound.
      type: object
      required:
      - value
      - stderr
      - certified
      title: Bound
    Bounds:
      properties:
        portfolio:
          type: string
          title: Portfolio
        version:
          type: integer
          title: Version
        computed_at:
          type: string
          format: date-time
          title: Computed At
        objective:
          type: string
          title: Objective
          default: clicks
        remaining:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Remaining
        spendable:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Spendable
          description: The part of `remaining` that can be spent before the flight ends.
        days:
          anyOf:
          - type: number
          - type: 'null'
          title: Days
          description: Over how many local days the money is taken to go, counted from the start of today.
        forecast:
          anyOf:
          - $ref: '#/components/schemas/Forecast'
          - type: 'null'
        no_forecast:
          anyOf:
          - type: string
          - type: 'null'
          title: No Forecast
          description: Why `forecast` is null, if it is.
        campaigns:
          items:
            $ref: '#/components/schemas/Share'
          type: array
          title: Campaigns
        age_seconds:
          type: number
          title: Age Seconds
        stale:
          type: boolean
          title: Stale
          description: Whether the portfolio has moved on since `version`.
        bounds:
          additionalProperties:
            $ref: '#/components/schemas/Bound'
          type: object
          title: Bounds
        skipped:
          additionalProperties:
            type: string
          type: object
          title: Skipped
        headroom:
          anyOf:
          - $ref: '#/components/schemas/Headroom'
          - type: 'null'
      type: object
      required:
      - portfolio
      - version
      - computed_at
      - remaining
      - spendable
      - forecast
      - no_forecast
      - campaigns
      - age_seconds
      - stale
      - bounds
      - skipped
      - headroom
      title: Bounds
      description: 'Upper limits on the objective that any policy can expect from the remaining budget.


        Under a curve they hold for spending that ends within `days`, rounded up.'
    Campaign:
      properties:
        plays:
          type: integer
          title: Plays
          description: Decisions that settled or expired with anything to their name.
        pending:
          type: integer
          title: Pending
        impressions:
          type: integer
          title: Impressions
        clicks:
          type: integer
          title: Clicks
        conversions:
          type: number
          title: Conversions
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Value
        spent:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Spent
        reserved:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Reserved
        overrun:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Overrun
          description: The sum by which costs exceeded their own grants.
        id:
          type: string
          title: Id
        name:
          anyOf:
          - type: string
          - type: 'null'
          title: Name
        status:
          type: string
          enum:
          - active
          - paused
          - archived
          title: Status
        reward:
          additionalProperties:
            anyOf:
            - type: string
            - type: integer
            - type: number
            - type: 'null'
          type: object
          title: Reward
        cost:
          additionalProperties:
            anyOf:
            - type: string
            - type: number
          type: object
          title: Cost
        budget:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Budget
        daily_budget:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Daily Budget
        daily_minimum:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Daily Minimum
        baseline_weight:
          type: number
          title: Baseline Weight
        dispersion:
          type: number
          title: Dispersion
        elasticity:
          anyOf:
          - type: number
          - type: 'null'
          title: Elasticity
        funnel:
          anyOf:
          - additionalProperties:
              anyOf:
              - type: number
              - type: 'null'
            type: object
          - type: 'null'
          title: Funnel
        head_start:
          anyOf:
          - additionalProperties:
              anyOf:
              - type: string
              - type: number
              - type: 'null'
            type: object
          - type: 'null'
          title: Head Start
        delivery:
          type: string
          enum:
          - ok
          - silent
          - no-fill
          title: Delivery
        remaining:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Remaining
          description: Null without a budget of its own.
        committed_today:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Committed Today
        history:
          $ref: '#/components/schemas/Figures'
          description: 'Outside spend that was reported with `charge: false`.'
        posterior:
          $ref: '#/components/schemas/Posterior'
      type: object
      required:
      - plays
      - pending
      - impressions
      - clicks
      - conversions
      - value
      - spent
      - reserved
      - overrun
      - id
      - name
      - status
      - reward
      - cost
      - budget
      - daily_budget
      - daily_minimum
      - baseline_weight
      - dispersion
      - elasticity
      - funnel
      - head_start
      - delivery
      - remaining
      - committed_today
      - history
      - posterior
      title: Campaign
    CampaignPatch:
      properties:
        name:
          anyOf:
          - type: string
            maxLength: 1000
          - type: 'null'
          title: Name
        status:
          type: string
          enum:
          - active
          - paused
          - archived
          title: Status
        reward:
          anyOf:
          - $ref: '#/components/schemas/PoissonReward'
          - $ref: '#/components/schemas/BinomialReward'
          title: Reward
        cost:
          anyOf:
          - oneOf:
            - $ref: '#/components/schemas/FixedCost'
            - $ref: '#/components/schemas/TwoPointCost'
            - $ref: '#/components/schemas/GammaCost'
            discriminator:
              propertyName: model
              mapping:
                fixed: '#/components/schemas/FixedCost'
                gamma: '#/components/schemas/GammaCost'
                two-point: '#/components/schemas/TwoPointCost'
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-06
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          title: Cost
        budget:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 0.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Budget
        daily_budget:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 0.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Daily Budget
        daily_minimum:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 0.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Daily Minimum
        baseline_weight:
          type: number
          maximum: 1000000000000.0
          minimum: 0.0
          title: Baseline Weight
        dispersion:
          type: number
          maximum: 1000000.0
          minimum: 0.001
          title: Dispersion
        elasticity:
          anyOf:
          - type: number
            maximum: 1.0
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Elasticity
        funnel:
          anyOf:
          - $ref: '#/components/schemas/Funnel'
          - type: 'null'
          title: Funnel
        head_start:
          anyOf:
          - $ref: '#/components/schemas/HeadStart'
          - type: 'null'
          title: Head Start
      additionalProperties: false
      type: object
      title: CampaignPatch
      description: The settings to change. Null clears one that has no default.
    CampaignSettings:
      properties:
        id:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
          title: Id
        name:
          anyOf:
          - type: string
            maxLength: 1000
          - type: 'null'
          title: Name
        status:
          type: string
          enum:
          - active
          - paused
          - archived
          title: Status
          default: active
        reward:
          oneOf:
          - $ref: '#/components/schemas/PoissonReward'
          - $ref: '#/components/schemas/BinomialReward'
          title: Reward
          discriminator:
            propertyName: model
            mapping:
              binomial: '#/components/schemas/BinomialReward'
              poisson: '#/components/schemas/PoissonReward'
        cost:
          anyOf:
          - oneOf:
            - $ref: '#/components/schemas/FixedCost'
            - $ref: '#/components/schemas/TwoPointCost'
            - $ref: '#/components/schemas/GammaCost'
            discriminator:
              propertyName: model
              mapping:
                fixed: '#/components/schemas/FixedCost'
                gamma: '#/components/schemas/GammaCost'
                two-point: '#/components/schemas/TwoPointCost'
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-06
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          title: Cost
        budget:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 0.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Budget
        daily_budget:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 0.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Daily Budget
        daily_minimum:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 0.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Daily Minimum
          description: Money that it gets each day, whatever is believed.
        baseline_weight:
          type: number
          maximum: 1000000000000.0
          minimum: 0.0
          title: Baseline Weight
          description: Its part of the money that is held out.
          default: 1.0
        dispersion:
          type: number
          maximum: 1000000.0
          minimum: 0.001
          title: Dispersion
          default: 1.0
        elasticity:
          anyOf:
          - type: number
            maximum: 1.0
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Elasticity
          description: 'Default: the portfolio''s.'
        funnel:
          anyOf:
          - $ref: '#/components/schemas/Funnel'
          - type: 'null'
        head_start:
          anyOf:
          - $ref: '#/components/schemas/HeadStart'
          - type: 'null'
      additionalProperties: false
      type: object
      required:
      - id
      - cost
      title: CampaignSettings
      description: Something to fund.
    Campaigns:
      properties:
        next_cursor:
          anyOf:
          - type: string
          - type: 'null'
          title: Next Cursor
          description: 'Send it as `cursor` for the next page. Only null marks the end: a page may be
            short.'
        campaigns:
          items:
            $ref: '#/components/schemas/Campaign'
          type: array
          title: Campaigns
        version:
          type: integer
          title: Version
          description: The portfolio's, when this page was read.
      type: object
      required:
      - next_cursor
      - campaigns
      - version
      title: Campaigns
    Decision:
      properties:
        decision_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Decision Id
          description: Null in a dry run.
        portfolio:
          type: string
          title: Portfolio
        campaign:
          anyOf:
          - type: string
          - type: 'null'
          title: Campaign
        max_spend:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Max Spend
          description: What is reserved for the play.
        impressions:
          anyOf:
          - type: integer
          - type: 'null'
          title: Impressions
          description: What the play is planned to buy, where the reward is binomial.
        expires_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Expires At
        remaining:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Remaining
        policy:
          type: string
          title: Policy
        state:
          anyOf:
          - type: string
            enum:
            - pending
            - settled
            - expired
          - type: 'null'
          title: State
        holdout:
          type: boolean
          title: Holdout
          description: Whether it followed the campaigns' fixed weights, and not the policy.
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
          description: 'One of paused, outside_flight, budget_exhausted, budget_reserved, daily_budget_reached,

            paced and no_eligible_campaign. Expect others in later releases.'
        retry_after_seconds:
          anyOf:
          - type: integer
          - type: 'null'
          title: Retry After Seconds
        scores:
          anyOf:
          - additionalProperties:
              anyOf:
              - type: number
              - type: 'null'
            type: object
          - type: 'null'
          title: Scores
          description: 'With `explain`: each campaign''s score, or null if it did not compete. A retry
            has none.'
      type: object
      required:
      - decision_id
      - portfolio
      - campaign
      - max_spend
      - impressions
      - expires_at
      - remaining
      - policy
      - state
      - holdout
      - reason
      - retry_after_seconds
      title: Decision
      description: A granted play; or, when `campaign` is null, the `reason` that nothing is funded.
    DecisionRequest:
      properties:
        portfolio:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
          title: Portfolio
        campaign:
          anyOf:
          - items:
              type: string
              pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
            type: array
            maxItems: 10000
          - type: 'null'
          title: Campaign
          description: Only these campaigns are eligible. A URL holds 64 kB; POST a longer list.
        request_id:
          anyOf:
          - type: string
            maxLength: 256
            minLength: 1
          - type: 'null'
          title: Request Id
          description: A retry with the same id gets the same answer and reserves nothing more.
        dry_run:
          type: boolean
          title: Dry Run
          description: Reserve and store nothing.
          default: false
        explain:
          type: boolean
          title: Explain
          description: Add each campaign's score.
          default: false
      additionalProperties: false
      type: object
      required:
      - portfolio
      title: DecisionRequest
    Decisions:
      properties:
        decisions:
          items:
            $ref: '#/components/schemas/Decision'
          type: array
          title: Decisions
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
          description: 'Why there are fewer than were asked for: as for one decision, or time_limit.'
        retry_after_seconds:
          anyOf:
          - type: integer
          - type: 'null'
          title: Retry After Seconds
        remaining:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Remaining
        ttl_seconds:
          anyOf:
          - type: integer
          - type: 'null'
          title: Ttl Seconds
          description: 'How long these plays last from their grant. Counted from when the request was
            first sent,

            it gives a safe expiry on a clock that differs from the service''s.'
      type: object
      required:
      - decisions
      - reason
      - retry_after_seconds
      - remaining
      - ttl_seconds
      title: Decisions
    Figures:
      properties:
        impressions:
          type: integer
          title: Impressions
        clicks:
          type: integer
          title: Clicks
        cost:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Cost
        conversions:
          type: number
          title: Conversions
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Value
      type: object
      required:
      - impressions
      - clicks
      - cost
      - conversions
      - value
      title: Figures
    FittedReport:
      properties:
        portfolio:
          additionalProperties: true
          type: object
          title: Portfolio
          description: For `POST /portfolios`. It lacks the evidence that `history` brings.
        history:
          items:
            additionalProperties: true
            type: object
          type: array
          title: History
          description: For `POST /observe/batch`, once each is given its `portfolio`.
        warnings:
          items:
            type: string
          type: array
          title: Warnings
      type: object
      required:
      - portfolio
      - history
      - warnings
      title: FittedReport
    FixedCost:
      properties:
        model:
          type: string
          const: fixed
          title: Model
          default: fixed
        amount:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-06
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          title: Amount
      additionalProperties: false
      type: object
      required:
      - amount
      title: FixedCost
      description: Every play costs `amount`.
    Forecast:
      properties:
        policy:
          type: string
          title: Policy
        value:
          type: number
          title: Value
        stderr:
          type: number
          title: Stderr
          description: The error of sampling in `value`.
        low:
          anyOf:
          - type: number
          - type: 'null'
          title: Low
          description: With `high`, the middle 95% of what will really come. A half-life widens it for
            drift.
        high:
          anyOf:
          - type: number
          - type: 'null'
          title: High
        clicks:
          anyOf:
          - type: number
          - type: 'null'
          title: Clicks
          description: The clicks that come with `value`.
        approximate:
          type: boolean
          title: Approximate
      type: object
      required:
      - policy
      - value
      - stderr
      - approximate
      title: Forecast
      description: What the present policy expects, in the objective's unit.
    Funnel:
      properties:
        conversions_per_click:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-12
          - type: 'null'
          title: Conversions Per Click
          description: 'Default: the pooled rate.'
        conversion_strength:
          anyOf:
          - type: number
            maximum: 1000000000000000.0
            minimum: 0.001
          - type: 'null'
          title: Conversion Strength
          description: 'In conversions. Default: 3.'
        value_per_conversion:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-12
          - type: 'null'
          title: Value Per Conversion
          description: 'Default: the pooled mean.'
        value_strength:
          anyOf:
          - type: number
            maximum: 1000000000000000.0
            minimum: 0.001
          - type: 'null'
          title: Value Strength
          description: 'In conversions. Default: 5.'
        dispersion:
          anyOf:
          - type: number
            maximum: 1000000.0
            minimum: 0.001
          - type: 'null'
          title: Dispersion
          description: 'Divides the evidence. Default: 1.'
      additionalProperties: false
      type: object
      title: Funnel
      description: Priors on what clicks lead to. A campaign takes its portfolio's for those it leaves
        out.
    GammaCost:
      properties:
        model:
          type: string
          const: gamma
          title: Model
          default: gamma
        mean:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-06
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          title: Mean
        cv:
          type: number
          maximum: 10.0
          minimum: 0.001
          title: Cv
          default: 0.5
        strength:
          type: number
          maximum: 1000000000000000.0
          minimum: 0.001
          title: Strength
          default: 1.0
        max:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-06
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          title: Max
      additionalProperties: false
      type: object
      required:
      - mean
      - max
      title: GammaCost
      description: Costs are Gamma with a known `cv`; the guess at their `mean` is worth `strength` plays.
    HeadStart:
      properties:
        as_of:
          type: string
          format: date-time
          title: As Of
        impressions:
          type: number
          maximum: 1000000000000.0
          minimum: 0.0
          title: Impressions
          default: 0.0
        clicks:
          type: number
          maximum: 1000000000000.0
          minimum: 0.0
          title: Clicks
        cost:
          type: number
          maximum: 1000000000000.0
          minimum: 0.0
          title: Cost
        daily_spend:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-12
          - type: 'null'
          title: Daily Spend
          description: 'The spend a day at which it was seen. Default: reference_spend.'
        funnel_clicks:
          type: number
          maximum: 1000000000000.0
          minimum: 0.0
          title: Funnel Clicks
          description: The clicks that led to `conversions`.
          default: 0.0
        funnel_cost:
          type: number
          maximum: 1000000000000.0
          minimum: 0.0
          title: Funnel Cost
          description: What those clicks cost.
          default: 0.0
        conversions:
          type: number
          maximum: 1000000000000.0
          minimum: 0.0
          title: Conversions
          default: 0.0
        value:
          type: number
          maximum: 1000000000000.0
          minimum: 0.0
          title: Value
          default: 0.0
      additionalProperties: false
      type: object
      required:
      - as_of
      - clicks
      - cost
      title: HeadStart
      description: Evidence from before the portfolio, as it stood at `as_of`. Unlike a prior, it fades.
    Headroom:
      properties:
        bound:
          type: string
          title: Bound
        value:
          anyOf:
          - type: number
          - type: 'null'
          title: Value
          description: In the objective's unit, as `stderr` is.
        clicks:
          type: number
          title: Clicks
          description: The clicks that the forecast's mix would bring with that much.
        stderr:
          type: number
          title: Stderr
        money:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Money
          description: What that much would cost at the forecast's mean return.
      type: object
      required:
      - bound
      - clicks
      - stderr
      - money
      title: Headroom
      description: 'The tightest certified bound minus the forecast: the most that any policy could add.'
    Health:
      properties:
        status:
          type: string
          const: ok
          title: Status
      type: object
      required:
      - status
      title: Health
    History:
      properties:
        interval:
          type: string
          title: Interval
        timezone:
          type: string
          title: Timezone
        since:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Since
          description: Send it as `until` for the periods before these.
        periods:
          items:
            $ref: '#/components/schemas/Period'
          type: array
          title: Periods
          description: Oldest first, without those in which nothing happened.
      type: object
      required:
      - interval
      - timezone
      - since
      - periods
      title: History
    Inspection:
      properties:
        header:
          items:
            type: string
          type: array
          title: Header
        reading:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          title: Reading
          description: As `nextarm inspect --json` prints it, or null if it could not be read.
        refusal:
          anyOf:
          - type: string
          - type: 'null'
          title: Refusal
          description: Why it cannot be read or fitted, and what to correct.
        objectives:
          items:
            type: string
          type: array
          title: Objectives
          description: Those that it can bear.
        objective:
          anyOf:
          - type: string
          - type: 'null'
          title: Objective
          description: The furthest down the funnel of which it has enough.
        daily_spend:
          anyOf:
          - type: number
          - type: 'null'
          title: Daily Spend
          description: On a recent day.
      type: object
      required:
      - header
      - reading
      - refusal
      - objectives
      - objective
      - daily_spend
      title: Inspection
      description: How a report was read.
    Interval:
      properties:
        mean:
          type: number
          title: Mean
        low:
          type: number
          title: Low
        high:
          type: number
          title: High
      type: object
      required:
      - mean
      - low
      - high
      title: Interval
      description: A mean, and the ends of its 95% interval.
    Lift:
      properties:
        portfolio:
          type: string
          title: Portfolio
        objective:
          type: string
          enum:
          - clicks
          - conversions
          - value
          title: Objective
        holdout:
          type: number
          title: Holdout
        lift:
          anyOf:
          - type: number
          - type: 'null'
          title: Lift
        low:
          anyOf:
          - type: number
          - type: 'null'
          title: Low
          description: With `high`, a 95% interval that stays valid however often it is read.
        high:
          anyOf:
          - type: number
          - type: 'null'
          title: High
        reason:
          anyOf:
          - type: string
          - type: 'null'
          title: Reason
          description: Why it is too early to say, if it is.
        lift_if_curve_holds:
          anyOf:
          - type: number
          - type: 'null'
          title: Lift If Curve Holds
          description: 'Under a curve the sides share their campaigns'' returns, so `lift` can err either
            way. This

            is what all the plays brought over what the fixed weights alone would have, by the curve.
            It is

            an estimate and no measurement.'
        sides:
          $ref: '#/components/schemas/Sides'
      type: object
      required:
      - portfolio
      - objective
      - holdout
      - lift
      - low
      - high
      - reason
      - lift_if_curve_holds
      - sides
      title: Lift
      description: The policy's outcome for its money over the holdout's, where 1 is no gain.
    LoggedDecision:
      properties:
        decision_id:
          type: string
          title: Decision Id
        number:
          type: integer
          title: Number
          description: Its place among the portfolio's decisions, from 1.
        portfolio:
          type: string
          title: Portfolio
        campaign:
          type: string
          title: Campaign
        policy:
          type: string
          title: Policy
        request_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Request Id
        decided_at:
          type: string
          format: date-time
          title: Decided At
        expires_at:
          type: string
          format: date-time
          title: Expires At
        max_spend:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Max Spend
        planned_impressions:
          anyOf:
          - type: integer
          - type: 'null'
          title: Planned Impressions
        state:
          type: string
          enum:
          - pending
          - settled
          - expired
          title: State
        impressions:
          anyOf:
          - type: integer
          - type: 'null'
          title: Impressions
          description: 'Like `clicks` and `cost`: what counts in the totals, or null while it is pending.'
        clicks:
          anyOf:
          - type: integer
          - type: 'null'
          title: Clicks
        cost:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Cost
        conversions:
          anyOf:
          - type: number
          - type: 'null'
          title: Conversions
        value:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Value
        holdout:
          type: boolean
          title: Holdout
        unused:
          type: boolean
          title: Unused
        settlement:
          anyOf:
          - $ref: '#/components/schemas/Figures'
          - type: 'null'
        adjustments:
          anyOf:
          - $ref: '#/components/schemas/Figures'
          - type: 'null'
          description: Their sum.
      type: object
      required:
      - decision_id
      - number
      - portfolio
      - campaign
      - policy
      - request_id
      - decided_at
      - expires_at
      - max_spend
      - planned_impressions
      - state
      - impressions
      - clicks
      - cost
      - conversions
      - value
      - holdout
      - unused
      - settlement
      - adjustments
      title: LoggedDecision
    LoggedDecisions:
      properties:
        next_cursor:
          anyOf:
          - type: string
          - type: 'null'
          title: Next Cursor
          description: 'Send it as `cursor` for the next page. Only null marks the end: a page may be
            short.'
        decisions:
          items:
            $ref: '#/components/schemas/LoggedDecision'
          type: array
          title: Decisions
      type: object
      required:
      - next_cursor
      - decisions
      title: LoggedDecisions
    NewPortfolio:
      properties:
        id:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
          title: Id
        name:
          anyOf:
          - type: string
            maxLength: 1000
          - type: 'null'
          title: Name
        status:
          type: string
          enum:
          - active
          - paused
          title: Status
          default: active
        budget:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 0.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          title: Budget
        currency:
          type: string
          pattern: ^[A-Z]{3}$
          title: Currency
          default: USD
        policy:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
          title: Policy
          default: irs-index
        objective:
          type: string
          enum:
          - clicks
          - conversions
          - value
          title: Objective
          default: clicks
        elasticity:
          type: number
          maximum: 1.0
          exclusiveMinimum: 0.0
          title: Elasticity
          description: Doubling a day's spend multiplies its outcome by 2 to this power.
          default: 1.0
        reference_spend:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-06
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Reference Spend
          description: 'A campaign''s spend a day at which the priors hold. Default: the mean play.'
        funnel:
          anyOf:
          - $ref: '#/components/schemas/Funnel'
          - type: 'null'
        holdout:
          type: number
          maximum: 1.0
          minimum: 0.0
          title: Holdout
          description: The share of plays that follow the campaigns' baseline_weight.
          default: 0.0
        half_life_days:
          anyOf:
          - type: number
            maximum: 1000000.0
            minimum: 1.0e-06
          - type: 'null'
          title: Half Life Days
        horizon_plays:
          anyOf:
          - type: integer
            maximum: 1000000000000.0
            minimum: 1.0
          - type: 'null'
          title: Horizon Plays
        reservation_ttl_seconds:
          type: integer
          maximum: 1000000000.0
          minimum: 1.0
          title: Reservation Ttl Seconds
          default: 172800
        on_expiry:
          type: string
          enum:
          - charge
          - no-clicks
          - release
          title: On Expiry
          default: charge
        retention_days:
          anyOf:
          - type: number
            maximum: 100000.0
            minimum: 1.0e-06
          - type: 'null'
          title: Retention Days
          description: 'How long finished decisions and their events are kept. Default: always.'
        starts_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Starts At
        ends_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Ends At
        timezone:
          type: string
          title: Timezone
          default: UTC
        daily_budget:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 0.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Daily Budget
        pacing:
          type: string
          enum:
          - asap
          - even
          - traffic
          title: Pacing
          default: asap
        traffic_curve:
          anyOf:
          - items:
              type: number
              maximum: 1000000000000.0
              minimum: 0.0
            type: array
            maxItems: 168
          - type: 'null'
          title: Traffic Curve
          description: 'Weights for 24 local hours, or 168 from Monday. Default: learned.'
        campaigns:
          items:
            $ref: '#/components/schemas/CampaignSettings'
          type: array
          maxItems: 10000
          title: Campaigns
      additionalProperties: false
      type: object
      required:
      - id
      - budget
      title: NewPortfolio
      description: A portfolio with its campaigns, in the same shape as a portfolio file.
    Outcome:
      properties:
        portfolio:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
          title: Portfolio
        decision_id:
          anyOf:
          - type: string
            maxLength: 256
            minLength: 1
          - type: 'null'
          title: Decision Id
        campaign:
          anyOf:
          - type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
          - type: 'null'
          title: Campaign
        event_id:
          anyOf:
          - type: string
            maxLength: 256
            minLength: 1
          - type: 'null'
          title: Event Id
        impressions:
          anyOf:
          - type: integer
            maximum: 1000000000000.0
            minimum: -1000000000000.0
          - type: 'null'
          title: Impressions
          description: 'A settlement''s default: as planned.'
        clicks:
          anyOf:
          - type: integer
            maximum: 1000000000000.0
            minimum: -1000000000000.0
          - type: 'null'
          title: Clicks
        cost:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: -1000000000000.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Cost
          description: 'A settlement''s default: the grant, if the cost is fixed.'
        conversions:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: -1000000000000.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Conversions
          description: A count, which may be fractional.
        value:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: -1000000000000.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Value
          description: The revenue, in the portfolio's currency.
        unused:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Unused
          description: A settlement only. True hands the play back untried, with no figures.
        occurred_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Occurred At
          description: 'Outside spend only. Default: now.'
        charge:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Charge
          description: Outside spend only. False records history that only teaches.
        revision:
          anyOf:
          - type: integer
            maximum: 1000000000000.0
            minimum: 0.0
          - type: 'null'
          title: Revision
          description: 'Outside spend only. The highest of an event_id stands. Default: 0.'
      additionalProperties: false
      type: object
      required:
      - portfolio
      title: Outcome
      description: 'One of three forms, told apart by their ids.


        A settlement has `decision_id`. An adjustment has `decision_id` and `event_id`, and its figures

        are signed changes. Outside spend has `campaign` and `event_id`.'
    Outcomes:
      properties:
        outcomes:
          items:
            properties:
              portfolio:
                type: string
                pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
                title: Portfolio
              decision_id:
                anyOf:
                - type: string
                  maxLength: 256
                  minLength: 1
                - type: 'null'
                title: Decision Id
              campaign:
                anyOf:
                - type: string
                  pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
                - type: 'null'
                title: Campaign
              event_id:
                anyOf:
                - type: string
                  maxLength: 256
                  minLength: 1
                - type: 'null'
                title: Event Id
              impressions:
                anyOf:
                - type: integer
                  maximum: 1000000000000.0
                  minimum: -1000000000000.0
                - type: 'null'
                title: Impressions
                description: 'A settlement''s default: as planned.'
              clicks:
                anyOf:
                - type: integer
                  maximum: 1000000000000.0
                  minimum: -1000000000000.0
                - type: 'null'
                title: Clicks
              cost:
                anyOf:
                - type: number
                  maximum: 1000000000000.0
                  minimum: -1000000000000.0
                - type: string
                  pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
                - type: 'null'
                title: Cost
                description: 'A settlement''s default: the grant, if the cost is fixed.'
              conversions:
                anyOf:
                - type: number
                  maximum: 1000000000000.0
                  minimum: -1000000000000.0
                - type: string
                  pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
                - type: 'null'
                title: Conversions
                description: A count, which may be fractional.
              value:
                anyOf:
                - type: number
                  maximum: 1000000000000.0
                  minimum: -1000000000000.0
                - type: string
                  pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
                - type: 'null'
                title: Value
                description: The revenue, in the portfolio's currency.
              unused:
                anyOf:
                - type: boolean
                - type: 'null'
                title: Unused
                description: A settlement only. True hands the play back untried, with no figures.
              occurred_at:
                anyOf:
                - type: string
                  format: date-time
                - type: 'null'
                title: Occurred At
                description: 'Outside spend only. Default: now.'
              charge:
                anyOf:
                - type: boolean
                - type: 'null'
                title: Charge
                description: Outside spend only. False records history that only teaches.
              revision:
                anyOf:
                - type: integer
                  maximum: 1000000000000.0
                  minimum: 0.0
                - type: 'null'
                title: Revision
                description: 'Outside spend only. The highest of an event_id stands. Default: 0.'
            additionalProperties: false
            type: object
            required:
            - portfolio
            title: Outcome
            description: 'One of three forms, told apart by their ids.


              A settlement has `decision_id`. An adjustment has `decision_id` and `event_id`, and its
              figures

              are signed changes. Outside spend has `campaign` and `event_id`.'
          type: array
          maxItems: 1000
          title: Outcomes
      additionalProperties: false
      type: object
      required:
      - outcomes
      title: Outcomes
    Period:
      properties:
        plays:
          type: integer
          title: Plays
          description: Decisions that settled or expired with anything to their name.
        pending:
          type: integer
          title: Pending
        impressions:
          type: integer
          title: Impressions
        clicks:
          type: integer
          title: Clicks
        conversions:
          type: number
          title: Conversions
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Value
        spent:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Spent
        reserved:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Reserved
        overrun:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Overrun
          description: The sum by which costs exceeded their own grants.
        starts_at:
          type: string
          format: date-time
          title: Starts At
        campaigns:
          additionalProperties:
            $ref: '#/components/schemas/Totals'
          type: object
          title: Campaigns
      type: object
      required:
      - plays
      - pending
      - impressions
      - clicks
      - conversions
      - value
      - spent
      - reserved
      - overrun
      - starts_at
      - campaigns
      title: Period
    Plan:
      properties:
        portfolio:
          type: string
          title: Portfolio
        version:
          type: integer
          title: Version
        computed_at:
          type: string
          format: date-time
          title: Computed At
        objective:
          type: string
          title: Objective
          default: clicks
        remaining:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Remaining
        spendable:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Spendable
          description: The part of `remaining` that can be spent before the flight ends.
        days:
          anyOf:
          - type: number
          - type: 'null'
          title: Days
          description: Over how many local days the money is taken to go, counted from the start of today.
        forecast:
          anyOf:
          - $ref: '#/components/schemas/Forecast'
          - type: 'null'
        no_forecast:
          anyOf:
          - type: string
          - type: 'null'
          title: No Forecast
          description: Why `forecast` is null, if it is.
        campaigns:
          items:
            $ref: '#/components/schemas/Share'
          type: array
          title: Campaigns
        amount:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Amount
          description: 'What was planned for: the amount asked, or what is spendable if that is less.'
      type: object
      required:
      - portfolio
      - version
      - computed_at
      - remaining
      - spendable
      - forecast
      - no_forecast
      - campaigns
      - amount
      title: Plan
    PlanReview:
      properties:
        summary:
          type: string
          title: Summary
        last_day:
          type: string
          format: date
          title: Last Day
        days:
          type: integer
          title: Days
        applied:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Applied
          description: Null if it was applied in part, or nothing shows it.
        before:
          type: number
          title: Before
        planned:
          type: number
          title: Planned
        actual:
          type: number
          title: Actual
        objective:
          type: string
          title: Objective
        forecast:
          $ref: '#/components/schemas/Range'
          description: Like `outcome`, for all of `days`.
        outcome:
          type: number
          title: Outcome
        campaigns:
          items:
            $ref: '#/components/schemas/ReviewedCampaign'
          type: array
          title: Campaigns
        changes:
          items:
            type: string
          type: array
          title: Changes
      type: object
      required:
      - summary
      - last_day
      - days
      - applied
      - before
      - planned
      - actual
      - objective
      - forecast
      - outcome
      - campaigns
      - changes
      title: PlanReview
      description: What became of an earlier plan. It is no controlled test.
    PlanTarget:
      properties:
        roas:
          anyOf:
          - type: number
          - type: 'null'
          title: Roas
        cpa:
          anyOf:
          - type: number
          - type: 'null'
          title: Cpa
        met:
          type: boolean
          title: Met
      type: object
      required:
      - roas
      - cpa
      - met
      title: PlanTarget
    PlanTotal:
      properties:
        total:
          type: number
          title: Total
        outcome:
          type: number
          title: Outcome
        roas:
          anyOf:
          - type: number
          - type: 'null'
          title: Roas
        cpa:
          anyOf:
          - type: number
          - type: 'null'
          title: Cpa
      type: object
      required:
      - total
      - outcome
      - roas
      - cpa
      title: PlanTotal
      description: What the best split of a total is expected to bring.
    PlannedCampaign:
      properties:
        name:
          type: string
          title: Name
        current:
          type: number
          title: Current
          description: Like `proposed`, in money a day.
        proposed:
          type: number
          title: Proposed
        reason:
          type: string
          title: Reason
      type: object
      required:
      - name
      - current
      - proposed
      - reason
      title: PlannedCampaign
    PlannedReport:
      properties:
        headlines:
          items:
            type: string
          type: array
          title: Headlines
        currency:
          anyOf:
          - type: string
          - type: 'null'
          title: Currency
        campaigns:
          items:
            $ref: '#/components/schemas/PlannedCampaign'
          type: array
          title: Campaigns
          description: Those that spend now, the largest first.
        warnings:
          items:
            type: string
          type: array
          title: Warnings
      type: object
      required:
      - headlines
      - currency
      - campaigns
      - warnings
      title: PlannedReport
    PoissonReward:
      properties:
        model:
          type: string
          const: poisson
          title: Model
          default: poisson
        shape:
          anyOf:
          - type: number
            maximum: 1000000000000000.0
            minimum: 0.001
          - type: 'null'
          title: Shape
        rate:
          anyOf:
          - type: number
            maximum: 1000000000000000.0
            minimum: 1.0e-09
          - type: 'null'
          title: Rate
      additionalProperties: false
      type: object
      title: PoissonReward
      description: Learns clicks per unit of money. With no prior, one click at the portfolio's pooled
        rate.
    Portfolio:
      properties:
        plays:
          type: integer
          title: Plays
          description: Decisions that settled or expired with anything to their name.
        pending:
          type: integer
          title: Pending
        impressions:
          type: integer
          title: Impressions
        clicks:
          type: integer
          title: Clicks
        conversions:
          type: number
          title: Conversions
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Value
        spent:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Spent
        reserved:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Reserved
        overrun:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Overrun
          description: The sum by which costs exceeded their own grants.
        id:
          type: string
          title: Id
        name:
          anyOf:
          - type: string
          - type: 'null'
          title: Name
        status:
          type: string
          enum:
          - active
          - paused
          title: Status
        budget:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Budget
        currency:
          type: string
          title: Currency
        policy:
          type: string
          title: Policy
        objective:
          type: string
          enum:
          - clicks
          - conversions
          - value
          title: Objective
        elasticity:
          type: number
          title: Elasticity
        reference_spend:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Reference Spend
        funnel:
          anyOf:
          - additionalProperties:
              anyOf:
              - type: number
              - type: 'null'
            type: object
          - type: 'null'
          title: Funnel
        holdout:
          type: number
          title: Holdout
        half_life_days:
          anyOf:
          - type: number
          - type: 'null'
          title: Half Life Days
        horizon_plays:
          anyOf:
          - type: integer
          - type: 'null'
          title: Horizon Plays
        reservation_ttl_seconds:
          type: integer
          title: Reservation Ttl Seconds
        on_expiry:
          type: string
          enum:
          - charge
          - no-clicks
          - release
          title: On Expiry
        retention_days:
          anyOf:
          - type: number
          - type: 'null'
          title: Retention Days
        starts_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Starts At
        ends_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Ends At
        timezone:
          type: string
          title: Timezone
        daily_budget:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Daily Budget
        pacing:
          type: string
          enum:
          - asap
          - even
          - traffic
          title: Pacing
        traffic_curve:
          anyOf:
          - items:
              type: number
            type: array
          - type: 'null'
          title: Traffic Curve
        version:
          type: integer
          title: Version
          description: Rises with every event.
        etag:
          type: string
          title: Etag
          description: As in the ETag header. It changes only with the settings.
        created_at:
          type: string
          format: date-time
          title: Created At
        updated_at:
          type: string
          format: date-time
          title: Updated At
        remaining:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Remaining
        committed_today:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Committed Today
          description: Spent and reserved on the present local day.
        campaign_count:
          type: integer
          title: Campaign Count
        campaigns:
          items:
            $ref: '#/components/schemas/Campaign'
          type: array
          title: Campaigns
      type: object
      required:
      - plays
      - pending
      - impressions
      - clicks
      - conversions
      - value
      - spent
      - reserved
      - overrun
      - id
      - name
      - status
      - budget
      - currency
      - policy
      - objective
      - elasticity
      - reference_spend
      - funnel
      - holdout
      - half_life_days
      - horizon_plays
      - reservation_ttl_seconds
      - on_expiry
      - retention_days
      - starts_at
      - ends_at
      - timezone
      - daily_budget
      - pacing
      - traffic_curve
      - version
      - etag
      - created_at
      - updated_at
      - remaining
      - committed_today
      - campaign_count
      title: Portfolio
    PortfolioPatch:
      properties:
        name:
          anyOf:
          - type: string
            maxLength: 1000
          - type: 'null'
          title: Name
        status:
          type: string
          enum:
          - active
          - paused
          title: Status
        budget:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 0.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          title: Budget
        currency:
          type: string
          pattern: ^[A-Z]{3}$
          title: Currency
        policy:
          type: string
          pattern: ^[A-Za-z0-9][A-Za-z0-9._:-]{0,127}$
          title: Policy
        objective:
          type: string
          enum:
          - clicks
          - conversions
          - value
          title: Objective
        elasticity:
          type: number
          maximum: 1.0
          exclusiveMinimum: 0.0
          title: Elasticity
        reference_spend:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-06
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Reference Spend
        funnel:
          anyOf:
          - $ref: '#/components/schemas/Funnel'
          - type: 'null'
          title: Funnel
        holdout:
          type: number
          maximum: 1.0
          minimum: 0.0
          title: Holdout
        half_life_days:
          anyOf:
          - type: number
            maximum: 1000000.0
            minimum: 1.0e-06
          - type: 'null'
          title: Half Life Days
        horizon_plays:
          anyOf:
          - type: integer
            maximum: 1000000000000.0
            minimum: 1.0
          - type: 'null'
          title: Horizon Plays
        reservation_ttl_seconds:
          type: integer
          maximum: 1000000000.0
          minimum: 1.0
          title: Reservation Ttl Seconds
        on_expiry:
          type: string
          enum:
          - charge
          - no-clicks
          - release
          title: On Expiry
        retention_days:
          anyOf:
          - type: number
            maximum: 100000.0
            minimum: 1.0e-06
          - type: 'null'
          title: Retention Days
        starts_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Starts At
        ends_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          title: Ends At
        timezone:
          type: string
          title: Timezone
        daily_budget:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 0.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Daily Budget
        pacing:
          type: string
          enum:
          - asap
          - even
          - traffic
          title: Pacing
        traffic_curve:
          anyOf:
          - items:
              type: number
              maximum: 1000000000000.0
              minimum: 0.0
            type: array
            maxItems: 168
          - type: 'null'
          title: Traffic Curve
      additionalProperties: false
      type: object
      title: PortfolioPatch
      description: The settings to change. Null clears one that has no default.
    Portfolios:
      properties:
        next_cursor:
          anyOf:
          - type: string
          - type: 'null'
          title: Next Cursor
          description: 'Send it as `cursor` for the next page. Only null marks the end: a page may be
            short.'
        portfolios:
          items:
            $ref: '#/components/schemas/Portfolio'
          type: array
          title: Portfolios
      type: object
      required:
      - next_cursor
      - portfolios
      title: Portfolios
    Posterior:
      properties:
        alpha:
          anyOf:
          - type: number
          - type: 'null'
          title: Alpha
        beta:
          anyOf:
          - type: number
          - type: 'null'
          title: Beta
        shape:
          anyOf:
          - type: number
          - type: 'null'
          title: Shape
        rate:
          anyOf:
          - type: number
          - type: 'null'
          title: Rate
        expected_cost:
          type: number
          title: Expected Cost
          description: Of the next play.
        clicks_per_cost:
          $ref: '#/components/schemas/Interval'
          description: Like the parameters above, from the clicks reported so far and the money that bought
            them.
        next_per_cost:
          $ref: '#/components/schemas/Interval'
          description: 'What the policy sees: the objective that the next play should bring for a unit
            of money,

            allowing for the curve and for late outcomes.'
        reported_share:
          type: number
          title: Reported Share
          description: The share of the objective, from settled plays, that has had time to be reported.
      type: object
      required:
      - expected_cost
      - clicks_per_cost
      - next_per_cost
      - reported_share
      title: Posterior
      description: '`alpha` and `beta` for a binomial reward; `shape` and `rate` for a poisson one.'
    Problem:
      description: An error, as RFC 9457 describes it.
      properties:
        type:
          description: 'Stable: programs may match on it.'
          title: Type
          type: string
        title:
          title: Title
          type: string
        status:
          title: Status
          type: integer
        detail:
          title: Detail
          type: string
        field:
          anyOf:
          - type: string
          - type: 'null'
          default: null
          title: Field
      required:
      - type
      - title
      - status
      - detail
      title: Problem
      type: object
    Range:
      properties:
        value:
          type: number
          title: Value
        low:
          type: number
          title: Low
        high:
          type: number
          title: High
      type: object
      required:
      - value
      - low
      - high
      title: Range
      description: An expectation, and the ends of its 80% range.
    Reading:
      properties:
        columns:
          additionalProperties:
            type: string
            maxLength: 256
            minLength: 1
          propertyNames:
            enum:
            - campaign
            - date
            - impressions
            - clicks
            - cost
            - conversions
            - value
            - budget
            - propensity
          type: object
          title: Columns
          description: 'By role: a column''s name, its number from 1, or none.'
        kind:
          anyOf:
          - type: string
            enum:
            - report
            - plays
          - type: 'null'
          title: Kind
        encoding:
          anyOf:
          - type: string
            maxLength: 256
            minLength: 1
          - type: 'null'
          title: Encoding
        separator:
          anyOf:
          - type: string
            maxLength: 256
            minLength: 1
          - type: 'null'
          title: Separator
        sheet:
          anyOf:
          - type: string
            maxLength: 256
            minLength: 1
          - type: 'null'
          title: Sheet
        header_line:
          anyOf:
          - type: integer
            maximum: 1000000.0
            minimum: 1.0
          - type: 'null'
          title: Header Line
        decimal:
          anyOf:
          - type: string
            enum:
            - point
            - comma
          - type: 'null'
          title: Decimal
        date_order:
          anyOf:
          - type: string
            enum:
            - dmy
            - mdy
            - ymd
          - type: 'null'
          title: Date Order
        year:
          anyOf:
          - type: integer
            maximum: 2098.0
            minimum: 1970.0
          - type: 'null'
          title: Year
        cost_scale:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Cost Scale
        currency:
          anyOf:
          - type: string
            pattern: ^[A-Z]{3}$
          - type: 'null'
          title: Currency
        keep_totals:
          type: boolean
          title: Keep Totals
          default: false
      additionalProperties: false
      type: object
      title: Reading
      description: The flags of `nextarm inspect`, for where the reader would choose otherwise.
    Receipt:
      properties:
        status:
          type: string
          enum:
          - recorded
          - duplicate
          title: Status
        remaining:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Remaining
        revision:
          anyOf:
          - type: integer
          - type: 'null'
          title: Revision
          description: 'For outside spend that has been revised: the revision that stands.'
      type: object
      required:
      - status
      - remaining
      title: Receipt
    ReplayedMarket:
      properties:
        elasticity:
          type: number
          title: Elasticity
        lifts:
          additionalProperties:
            $ref: '#/components/schemas/Interval'
          type: object
          title: Lifts
          description: By objective. 1.0 equals the logged mix.
      type: object
      required:
      - elasticity
      - lifts
      title: ReplayedMarket
    ReplayedReport:
      properties:
        headlines:
          items:
            type: string
          type: array
          title: Headlines
        markets:
          items:
            $ref: '#/components/schemas/ReplayedMarket'
          type: array
          title: Markets
          description: With the whole budget. Empty for a report that has too few days.
        caveats:
          items:
            type: string
          type: array
          title: Caveats
      type: object
      required:
      - headlines
      - markets
      - caveats
      title: ReplayedReport
    Report:
      properties:
        content:
          type: string
          contentEncoding: base64
          title: Content
          description: In any format that the commands read, or gzipped.
        reading:
          $ref: '#/components/schemas/Reading'
      additionalProperties: false
      type: object
      required:
      - content
      title: Report
      description: A file, and how to read it.
    ReportToFit:
      properties:
        content:
          type: string
          contentEncoding: base64
          title: Content
          description: In any format that the commands read, or gzipped.
        reading:
          $ref: '#/components/schemas/Reading'
        objective:
          type: string
          enum:
          - clicks
          - conversions
          - value
          title: Objective
          default: clicks
        elasticity:
          anyOf:
          - type: number
            maximum: 1.0
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Elasticity
          description: 'Default: from the report.'
        budget:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-06
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          title: Budget
        days:
          type: number
          maximum: 10000.0
          minimum: 1.0
          title: Days
          description: The days in which the budget is to be spent.
          default: 30
      additionalProperties: false
      type: object
      required:
      - content
      - budget
      title: ReportToFit
      description: A report, and the money to spend.
    ReportToPlan:
      properties:
        content:
          type: string
          contentEncoding: base64
          title: Content
          description: In any format that the commands read, or gzipped.
        reading:
          $ref: '#/components/schemas/Reading'
        objective:
          type: string
          enum:
          - clicks
          - conversions
          - value
          title: Objective
          default: clicks
        elasticity:
          anyOf:
          - type: number
            maximum: 1.0
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Elasticity
          description: 'Default: from the report.'
        daily_budget:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-06
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          - type: 'null'
          title: Daily Budget
          description: 'Default: what is spent now.'
      additionalProperties: false
      type: object
      required:
      - content
      title: ReportToPlan
      description: A report, and the money for each of next week's days.
    ReportToReplay:
      properties:
        content:
          type: string
          contentEncoding: base64
          title: Content
          description: In any format that the commands read, or gzipped.
        reading:
          $ref: '#/components/schemas/Reading'
        objective:
          type: string
          enum:
          - clicks
          - conversions
          - value
          title: Objective
          default: clicks
        elasticity:
          anyOf:
          - type: number
            maximum: 1.0
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Elasticity
          description: 'Default: from the report.'
      additionalProperties: false
      type: object
      required:
      - content
      title: ReportToReplay
      description: A report, and what its money is to buy.
    Result:
      properties:
        status:
          type: string
          enum:
          - recorded
          - duplicate
          - rejected
          title: Status
        remaining:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Remaining
        revision:
          anyOf:
          - type: integer
          - type: 'null'
          title: Revision
        problem:
          anyOf:
          - $ref: '#/components/schemas/Problem'
          - type: 'null'
      type: object
      required:
      - status
      title: Result
    Results:
      properties:
        results:
          items:
            $ref: '#/components/schemas/Result'
          type: array
          title: Results
      type: object
      required:
      - results
      title: Results
    ReviewedCampaign:
      properties:
        name:
          type: string
          title: Name
        platform:
          anyOf:
          - type: string
          - type: 'null'
          title: Platform
        account:
          anyOf:
          - type: string
          - type: 'null'
          title: Account
        before:
          type: number
          title: Before
        planned:
          type: number
          title: Planned
        actual:
          type: number
          title: Actual
        verdict:
          type: string
          title: Verdict
          description: One of unchanged, followed, full, not applied, stopped, unclear and too early.
      type: object
      required:
      - name
      - platform
      - account
      - before
      - planned
      - actual
      - verdict
      title: ReviewedCampaign
    Share:
      properties:
        id:
          type: string
          title: Id
        chance_best:
          type: number
          title: Chance Best
          description: That it gives the most for the money; under a curve, for an even share of a day's
            money.
        spend:
          anyOf:
          - type: string
            pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          - type: 'null'
          title: Spend
        plays:
          anyOf:
          - type: number
          - type: 'null'
          title: Plays
        clicks:
          anyOf:
          - type: number
          - type: 'null'
          title: Clicks
        outcome:
          anyOf:
          - type: number
          - type: 'null'
          title: Outcome
          description: In the objective's unit.
      type: object
      required:
      - id
      - chance_best
      - spend
      - plays
      - clicks
      title: Share
      description: A campaign's chance of being the best, and what the policy expects to give it.
    Side:
      properties:
        plays:
          type: integer
          title: Plays
        spent:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Spent
        outcome:
          type: number
          title: Outcome
      type: object
      required:
      - plays
      - spent
      - outcome
      title: Side
      description: The plays on one side of a holdout that have reported.
    Sides:
      properties:
        policy:
          $ref: '#/components/schemas/Side'
        holdout:
          $ref: '#/components/schemas/Side'
      type: object
      required:
      - policy
      - holdout
      title: Sides
    TopUp:
      properties:
        amount:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-06
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          title: Amount
        event_id:
          type: string
          maxLength: 256
          minLength: 1
          title: Event Id
      additionalProperties: false
      type: object
      required:
      - amount
      - event_id
      title: TopUp
    TopUpReceipt:
      properties:
        status:
          type: string
          enum:
          - recorded
          - duplicate
          title: Status
        remaining:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Remaining
        revision:
          anyOf:
          - type: integer
          - type: 'null'
          title: Revision
          description: 'For outside spend that has been revised: the revision that stands.'
        budget:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Budget
      type: object
      required:
      - status
      - remaining
      - budget
      title: TopUpReceipt
    Totals:
      properties:
        plays:
          type: integer
          title: Plays
          description: Decisions that settled or expired with anything to their name.
        pending:
          type: integer
          title: Pending
        impressions:
          type: integer
          title: Impressions
        clicks:
          type: integer
          title: Clicks
        conversions:
          type: number
          title: Conversions
        value:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Value
        spent:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Spent
        reserved:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Reserved
        overrun:
          type: string
          pattern: ^-?[0-9]+(\.[0-9]{1,6})?$
          title: Overrun
          description: The sum by which costs exceeded their own grants.
      type: object
      required:
      - plays
      - pending
      - impressions
      - clicks
      - conversions
      - value
      - spent
      - reserved
      - overrun
      title: Totals
    TwoPointCost:
      properties:
        model:
          type: string
          const: two-point
          title: Model
          default: two-point
        low:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 0.0
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          title: Low
        high:
          anyOf:
          - type: number
            maximum: 1000000000000.0
            minimum: 1.0e-06
          - type: string
            pattern: ^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$
          title: High
        alpha:
          type: number
          maximum: 1000000000000000.0
          minimum: 0.001
          title: Alpha
          default: 1.0
        beta:
          type: number
          maximum: 1000000000000000.0
          minimum: 0.001
          title: Beta
          default: 1.0
      additionalProperties: false
      type: object
      required:
      - low
      - high
      title: TwoPointCost
      description: A play costs `low` or `high`, and the chance of `high` is Beta(alpha, beta).
    WeeklyCampaign:
      properties:
        name:
          type: string
          title: Name
        current:
          type: number
          title: Current
          description: Like `proposed`, in money a day.
        proposed:
          type: number
          title: Proposed
        reason:
          type: string
          title: Reason
        id:
          anyOf:
          - type: string
          - type: 'null'
          title: Id
          description: The platform's.
        platform:
          anyOf:
          - type: string
          - type: 'null'
          title: Platform
        account:
          anyOf:
          - type: string
          - type: 'null'
          title: Account
        outcome_now:
          type: number
          title: Outcome Now
        outcome:
          type: number
          title: Outcome
        roas:
          anyOf:
          - type: number
          - type: 'null'
          title: Roas
          description: Like `cpa`, as the reports show it for the last four weeks.
        cpa:
          anyOf:
          - type: number
          - type: 'null'
          title: Cpa
        marginal_return:
          type: number
          title: Marginal Return
          description: How much of the objective one more unit of money is expected to bring.
        buys_nearly_nothing:
          type: boolean
          title: Buys Nearly Nothing
        currency:
          anyOf:
          - type: string
          - type: 'null'
          title: Currency
          description: Of `budget` and `new_budget`. Other amounts are in the plan's.
        budget:
          anyOf:
          - type: number
          - type: 'null'
          title: Budget
          description: As the report gave it.
        new_budget:
          anyOf:
          - type: number
          - type: 'null'
          title: New Budget
          description: What to set it to, or null to leave it.
      type: object
      required:
      - name
      - current
      - proposed
      - reason
      - id
      - platform
      - account
      - outcome_now
      - outcome
      - roas
      - cpa
      - marginal_return
      - buys_nearly_nothing
      - currency
      - budget
      - new_budget
      title: WeeklyCampaign
    WeeklyPlan:
      properties:
        made_at:
          type: string
          format: date-time
          title: Made At
        last_day:
          anyOf:
          - type: string
            format: date
          - type: 'null'
          title: Last Day
          description: Of its reports. It is for the week after that.
        summary:
          type: string
          title: Summary
        objective:
          type: string
          title: Objective
        currency:
          anyOf:
          - type: string
          - type: 'null'
          title: Currency
        elasticity:
          type: number
          title: Elasticity
        current:
          type: number
          title: Current
        proposed:
          type: number
          title: Proposed
        intended_total:
          type: number
          title: Intended Total
        target:
          anyOf:
          - $ref: '#/components/schemas/PlanTarget'
          - type: 'null'
        lift:
          type: number
          title: Lift
          description: Modelled, over the present budgets. `low` and `high` end its 80% range.
        low:
          type: number
          title: Low
        high:
          type: number
          title: High
        lift_of_split:
          $ref: '#/components/schemas/Range'
        next_week:
          $ref: '#/components/schemas/Range'
          description: The outcome of all seven days.
        campaigns:
          items:
            $ref: '#/components/schemas/WeeklyCampaign'
          type: array
          title: Campaigns
        totals:
          items:
            $ref: '#/components/schemas/PlanTotal'
          type: array
          title: Totals
        review:
          anyOf:
          - $ref: '#/components/schemas/PlanReview'
          - type: 'null'
        record:
          additionalProperties: true
          type: object
          title: Record
          description: 'Modelled: what such plans would have done in past weeks.'
        warnings:
          items:
            type: string
          type: array
          title: Warnings
      type: object
      required:
      - made_at
      - last_day
      - summary
      - objective
      - currency
      - elasticity
      - current
      - proposed
      - intended_total
      - target
      - lift
      - low
      - high
      - lift_of_split
      - next_week
      - campaigns
      - totals
      - review
      - record
      - warnings
      title: WeeklyPlan
    WeeklyPlans:
      properties:
        next_cursor:
          anyOf:
          - type: string
          - type: 'null'
          title: Next Cursor
          description: 'Send it as `cursor` for the next page. Only null marks the end: a page may be
            short.'
        plans:
          items:
            $ref: '#/components/schemas/WeeklyPlan'
          type: array
          title: Plans
      type: object
      required:
      - next_cursor
      - plans
      title: WeeklyPlans
  securitySchemes:
    key:
      type: http
      scheme: bearer
  responses:
    Problem400:
      description: Malformed request
      content: &id001
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem401:
      description: Key required
      content: *id001
    Problem403:
      description: Not allowed
      content: *id001
    Problem404:
      description: Not found
      content: *id001
    Problem409:
      description: Conflict with what is stored
      content: *id001
    Problem412:
      description: The settings have changed
      content: *id001
    Problem413:
      description: Body too large
      content: *id001
    Problem422:
      description: Invalid value
      content: *id001
    Problem429:
      description: Too many requests
      content: *id001
    Problem503:
      description: Try again shortly
      content: *id001
