AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Civicline, a back end for 811 responses, Open311 reports, housing repairs and NSOPW search

# `civicline serve` and the tests take their tables, routes and triggers from this file too.

Parameters:
  EnableLocate:
    Description: Whether to deploy 811 positive response
    Type: String
    AllowedValues: ["true", "false"]
    Default: "true"
  EnableIssues:
    Description: Whether to deploy Open311 street reports
    Type: String
    AllowedValues: ["true", "false"]
    Default: "true"
  EnableRepairs:
    Description: Whether to deploy housing repairs
    Type: String
    AllowedValues: ["true", "false"]
    Default: "true"
  EnableRegistry:
    Description: Whether to deploy NSOPW registry search
    Type: String
    AllowedValues: ["true", "false"]
    Default: "true"
  Architecture:
    Description: The functions' processor. Set it in samconfig.toml's global part, which sam build reads too
    Type: String
    AllowedValues: [x86_64, arm64]
    Default: x86_64
  PublicUrl:
    Description: Where callers reach the API, if not at the gateway's own domain
    Type: String
    AllowedPattern: ^(https://[!-~]+)?$
    Default: ""
  CacheSeconds:
    Description: How long a warm function keeps keys and settings, so how late a revocation may act
    Type: Number
    MinValue: 0
    Default: 30
  AllowedHosts:
    Description: Comma-separated hosts that may get callbacks and webhooks over plain HTTP. They must be on the internet
    Type: String
    Default: ""
  RequestsPerSecond:
    Description: What the gateway lets through on each route, which bounds the cost of a flood
    Type: Number
    MinValue: 1
    Default: 500
  LogRetentionDays:
    Description: How long the functions' and the gateway's logs are kept
    Type: Number
    AllowedValues: [7, 14, 30, 60, 90, 180, 365, 731]
    Default: 90
  OrganisationName:
    Description: Your organisation's name, for the top of every page
    Type: String
    MaxLength: 200
    Default: ""
  LogoUrl:
    Description: Its logo, for the top of every page
    Type: String
    AllowedPattern: ^(https://[!-~]+)?$
    MaxLength: 500
    Default: ""
  BrandColour:
    Description: The colour of the top of every page, as six hex digits
    Type: String
    AllowedPattern: ^(#?[0-9a-fA-F]{6})?$
    Default: ""
  PrivacyUrl:
    Description: Its privacy notice, for the foot of every page
    Type: String
    AllowedPattern: ^(https://[!-~]+)?$
    MaxLength: 500
    Default: ""
  AccessibilityUrl:
    Description: Its accessibility statement, for the foot of every page
    Type: String
    AllowedPattern: ^(https://[!-~]+)?$
    MaxLength: 500
    Default: ""
  OidcIssuer:
    Description: The OpenID Connect provider with which staff sign in, exactly as its tokens name it
    Type: String
    AllowedPattern: ^(https://[!-~]+)?$
    Default: ""
  OidcClientId:
    Description: This deployment's id at that provider
    Type: String
    Default: ""
  OidcClientSecret:
    Description: Its secret, if the provider gave it one
    Type: String
    NoEcho: true
    Default: ""
  OidcScopes:
    Description: Scopes to ask for beyond openid, profile and email, such as groups for Okta
    Type: String
    Default: ""
  StaffContact:
    Description: Whom somebody who has signed in and has no rights should ask
    Type: String
    MaxLength: 200
    Default: ""
  EmailSender:
    Description: The address that emails come from, verified in SES in this region. Without one, none is sent
    Type: String
    AllowedPattern: ^([a-z0-9._+-]+@[a-z0-9-]+([.][a-z0-9-]+)+)?$
    Default: ""
  TextSender:
    Description: The number, with its +, or the sender id that texts come from. Without one, none is sent
    Type: String
    AllowedPattern: ^([+][0-9]{5,15}|[A-Za-z0-9-]{1,11})?$
    Default: ""
  TextCountryCode:
    Description: The calling code of the one country that is sent texts, such as 1 or 44
    Type: String
    AllowedPattern: ^([1-9][0-9]{0,2})?$
    Default: ""
  NoticesPerDay:
    Description: The most emails and texts that the stack sends in a day, apart from urgent ones
    Type: Number
    MinValue: 1
    Default: 10000
  NoticesPerRecipient:
    Description: The most that one person is sent in a day, apart from urgent ones
    Type: Number
    MinValue: 1
    Default: 50
  AlarmEmail:
    Description: An address to subscribe to the alarms' topic
    Type: String
    Default: ""

Rules:
  SignInNeedsAClient:
    RuleCondition: !Not [!Equals [!Ref OidcIssuer, ""]]
    Assertions:
      - Assert: !Not [!Equals [!Ref OidcClientId, ""]]
        AssertDescription: OidcIssuer needs OidcClientId
  TextsNeedACountry:
    RuleCondition: !Not [!Equals [!Ref TextSender, ""]]
    Assertions:
      - Assert: !Not [!Equals [!Ref TextCountryCode, ""]]
        AssertDescription: TextSender needs TextCountryCode

Conditions:
  HasAlarmEmail: !Not [!Equals [!Ref AlarmEmail, ""]]
  HasLocate: !Equals [!Ref EnableLocate, "true"]
  HasIssues: !Equals [!Ref EnableIssues, "true"]
  HasRepairs: !Equals [!Ref EnableRepairs, "true"]
  HasRegistry: !Equals [!Ref EnableRegistry, "true"]
  HasAny: !Or [!Condition HasLocate, !Condition HasIssues, !Condition HasRepairs, !Condition HasRegistry]
  HasEmail: !And [!Condition HasAny, !Not [!Equals [!Ref EmailSender, ""]]]
  HasTexts: !Not [!Equals [!Ref TextSender, ""]]

Globals:
  Function:
    Runtime: provided.al2023
    Handler: bootstrap
    # The whole workspace, so that the binaries share their builds of the dependencies.
    CodeUri: .
    Architectures: [!Ref Architecture]
    MemorySize: 256
    # Just under the gateway's 30 seconds, so that a slow request fails in its standard's own form.
    Timeout: 29
    LoggingConfig:
      LogGroup: !Ref Logs
    Environment:
      Variables:
        TABLE_PREFIX: !Ref AWS::StackName
        PUBLIC_URL: !Ref PublicUrl
        CACHE_SECONDS: !Ref CacheSeconds
        ALLOWED_HOSTS: !Ref AllowedHosts
        ORGANISATION_NAME: !Ref OrganisationName
        LOGO_URL: !Ref LogoUrl
        BRAND_COLOUR: !Ref BrandColour
        PRIVACY_URL: !Ref PrivacyUrl
        ACCESSIBILITY_URL: !Ref AccessibilityUrl
        EMAIL_SENDER: !Ref EmailSender
        TEXT_SENDER: !Ref TextSender
        TEXT_COUNTRY_CODE: !Ref TextCountryCode
        # Declared so that `sam local --env-vars` can set it.
        AWS_ENDPOINT_URL_DYNAMODB: ""

Resources:
  Api:
    Type: AWS::Serverless::HttpApi
    Properties:
      DefaultRouteSettings:
        ThrottlingRateLimit: !Ref RequestsPerSecond
        ThrottlingBurstLimit: !Ref RequestsPerSecond
      AccessLogSettings:
        DestinationArn: !GetAtt AccessLogs.Arn
        # The route, and never the path or query, which can hold a key or a phone number.
        Format: >-
          {"id": "$context.integration.requestId", "gateway": "$context.requestId",
          "time": "$context.requestTime", "source": "$context.identity.sourceIp",
          "route": "$context.routeKey", "status": "$context.status", "ms": "$context.responseLatency",
          "lambda": "$context.integration.integrationStatus"}

  AccessLogs:
    Type: AWS::Logs::LogGroup
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  Logs:
    Type: AWS::Logs::LogGroup
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  # Tables and the bucket do not depend on their service's switch. Empty ones cost nothing, and one
  # that was left behind would stop its service from being switched on again.

  KeysTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      TableName: !Sub ${AWS::StackName}-keys
      BillingMode: PAY_PER_REQUEST
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]

  RatesTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      TableName: !Sub ${AWS::StackName}-rates
      BillingMode: PAY_PER_REQUEST
      TimeToLiveSpecification: {AttributeName: expires, Enabled: true}
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]

  # The rates table also holds sessions, which only Site may write. A counter's key has no "#".
  Callers:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      Description: What checking a key and counting a caller's requests take
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:GetItem]
            Resource: !GetAtt KeysTable.Arn
          - Effect: Allow
            Action: [dynamodb:UpdateItem]
            Resource: !GetAtt RatesTable.Arn
            Condition: {ForAllValues:StringNotLike: {dynamodb:LeadingKeys: ["*#*"]}}

  SignedIn:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      Description: What checking a session and noting its activity take
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:GetItem]
            Resource: !GetAtt RatesTable.Arn
          - Effect: Allow
            Action: [dynamodb:PutItem]
            Resource: !GetAtt RatesTable.Arn
            Condition: {ForAllValues:StringLike: {dynamodb:LeadingKeys: ["activity#*"]}}

  Site:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: site}}
    Properties:
      Description: Serves the home page, the API reference, the console, sign-in and the default route
      Environment:
        Variables:
          OIDC_ISSUER: !Ref OidcIssuer
          OIDC_CLIENT_ID: !Ref OidcClientId
          OIDC_CLIENT_SECRET: !Ref OidcClientSecret
          OIDC_SCOPES: !Ref OidcScopes
          STAFF_CONTACT: !Ref StaffContact
          SERVICES: !Join
            - ","
            - - !If [HasLocate, locate, ""]
              - !If [HasIssues, issues, ""]
              - !If [HasRepairs, repairs, ""]
              - !If [HasRegistry, registry, ""]
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem]
              Resource: !GetAtt KeysTable.Arn
              Condition: {ForAllValues:StringEquals: {dynamodb:LeadingKeys: [health]}}
            - Effect: Allow
              Action: [dynamodb:DeleteItem, dynamodb:GetItem, dynamodb:PutItem, dynamodb:UpdateItem]
              Resource: !GetAtt RatesTable.Arn
      Events:
        Default: {Type: HttpApi, Properties: {ApiId: !Ref Api}}

  # 811 positive response

  LocateTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      TableName: !Sub ${AWS::StackName}-locate
      BillingMode: PAY_PER_REQUEST
      StreamSpecification: {StreamViewType: KEYS_ONLY}
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      TimeToLiveSpecification: {AttributeName: expires, Enabled: true}
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
        - {AttributeName: pk1, AttributeType: S}
        - {AttributeName: sk1, AttributeType: S}
        - {AttributeName: pk2, AttributeType: S}
        - {AttributeName: sk2, AttributeType: S}
        - {AttributeName: pk3, AttributeType: S}
        - {AttributeName: sk3, AttributeType: S}
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      GlobalSecondaryIndexes:
        - IndexName: list1
          KeySchema: [{AttributeName: pk1, KeyType: HASH}, {AttributeName: sk1, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}
        - IndexName: list2
          KeySchema: [{AttributeName: pk2, KeyType: HASH}, {AttributeName: sk2, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}
        - IndexName: list3
          KeySchema: [{AttributeName: pk3, KeyType: HASH}, {AttributeName: sk3, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}

  SingleResponse:
    Type: AWS::Serverless::Function
    Condition: HasLocate
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: single-response}}
    Properties:
      Description: Takes one 811 response
      # For decoding a photo.
      MemorySize: 512
      Environment:
        Variables: {PHOTO_BUCKET: !Ref Photos, PHOTO_FOLDER: ""}
      Policies:
        - !Ref Callers
        - Statement:
            - Effect: Allow
              Action: [dynamodb:BatchWriteItem, dynamodb:DeleteItem, dynamodb:GetItem, dynamodb:PutItem, dynamodb:Query]
              Resource: !GetAtt LocateTable.Arn
            - Effect: Allow
              Action: [s3:PutObject]
              Resource: !Sub ${Photos.Arn}/locate.*
      Events:
        Respond: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /response}}
        Respond2025: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /2025/response}}

  BatchResponse:
    Type: AWS::Serverless::Function
    Condition: HasLocate
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: batch-response}}
    Properties:
      Description: Takes a batch of 811 responses
      Policies:
        - !Ref Callers
        - Statement:
            - Effect: Allow
              Action: [dynamodb:BatchWriteItem, dynamodb:DeleteItem, dynamodb:GetItem, dynamodb:PutItem, dynamodb:Query]
              Resource: !GetAtt LocateTable.Arn
      Events:
        Respond: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /response/batch}}
        Respond2025: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /2025/response/batch}}

  LocateApi:
    Type: AWS::Serverless::Function
    Condition: HasLocate
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: locate-api}}
    Properties:
      Description: Serves the other 811 routes
      # For decoding a photo.
      MemorySize: 512
      Environment:
        Variables: {PHOTO_BUCKET: !Ref Photos, PHOTO_FOLDER: ""}
      Policies:
        - !Ref Callers
        - !Ref SignedIn
        - Statement:
            - Effect: Allow
              Action:
                - dynamodb:BatchGetItem
                - dynamodb:BatchWriteItem
                - dynamodb:DeleteItem
                - dynamodb:GetItem
                - dynamodb:PutItem
                - dynamodb:Query
              Resource: !GetAtt LocateTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource: !Sub ${LocateTable.Arn}/index/*
            - Effect: Allow
              Action: [s3:GetObject, s3:PutObject]
              Resource: !Sub ${Photos.Arn}/locate.*
            # Without this, S3 answers 403 for an erased file, in place of 404.
            - Effect: Allow
              Action: [s3:ListBucket]
              Resource: !GetAtt Photos.Arn
      Events:
        Response: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: /response}}
        UnderResponse: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/response/{proxy+}"}}
        Index: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: /manage/locate}}
        Manage: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/manage/locate/{proxy+}"}}
        Revised: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/2025/{proxy+}"}}
        Codes: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: /response-codes}}
        UnderCodes: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/response-codes/{proxy+}"}}
        TicketForm: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: /tickets}}
        Tickets: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/tickets/{proxy+}"}}
        Desk: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: /members}}
        Notices: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/notices/locate/{proxy+}"}}
        Members: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/members/{proxy+}"}}

  # Open311

  IssuesTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      TableName: !Sub ${AWS::StackName}-issues
      BillingMode: PAY_PER_REQUEST
      StreamSpecification: {StreamViewType: KEYS_ONLY}
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      TimeToLiveSpecification: {AttributeName: expires, Enabled: true}
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
        - {AttributeName: pk1, AttributeType: S}
        - {AttributeName: sk1, AttributeType: S}
        - {AttributeName: pk2, AttributeType: S}
        - {AttributeName: sk2, AttributeType: S}
        - {AttributeName: pk3, AttributeType: S}
        - {AttributeName: sk3, AttributeType: S}
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      GlobalSecondaryIndexes:
        - IndexName: list1
          KeySchema: [{AttributeName: pk1, KeyType: HASH}, {AttributeName: sk1, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}
        - IndexName: list2
          KeySchema: [{AttributeName: pk2, KeyType: HASH}, {AttributeName: sk2, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}
        - IndexName: list3
          KeySchema: [{AttributeName: pk3, KeyType: HASH}, {AttributeName: sk3, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}

  Photos:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      PublicAccessBlockConfiguration:
        BlockPublicAcls: true
        BlockPublicPolicy: true
        IgnorePublicAcls: true
        RestrictPublicBuckets: true
      OwnershipControls: {Rules: [{ObjectOwnership: BucketOwnerEnforced}]}
      # AWS Backup needs versions. The rule removes those of a deleted photo, so that it does go.
      VersioningConfiguration: {Status: Enabled}
      LifecycleConfiguration:
        Rules:
          - Status: Enabled
            NoncurrentVersionExpiration: {NoncurrentDays: 1}
            ExpiredObjectDeleteMarker: true
          # A tenant's photo for a report that was never sent.
          - Status: Enabled
            Prefix: repairs.draft.
            ExpirationInDays: 2
      BucketEncryption:
        ServerSideEncryptionConfiguration: [{ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}}]

  PhotosPolicy:
    Type: AWS::S3::BucketPolicy
    Properties:
      Bucket: !Ref Photos
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [!GetAtt Photos.Arn, !Sub "${Photos.Arn}/*"]
            Condition: {Bool: {aws:SecureTransport: false}}

  IssueCreate:
    Type: AWS::Serverless::Function
    Condition: HasIssues
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: issue-create}}
    Properties:
      Description: Takes Open311 reports
      # For decoding a photo.
      MemorySize: 512
      Environment:
        Variables: {PHOTO_BUCKET: !Ref Photos, PHOTO_FOLDER: ""}
      Policies:
        - !Ref Callers
        - Statement:
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:GetItem, dynamodb:PutItem, dynamodb:Query]
              Resource: !GetAtt IssuesTable.Arn
            - Effect: Allow
              Action: [s3:PutObject]
              Resource: !Sub ${Photos.Arn}/*
      Events:
        Put: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: PUT, Path: /open311/v1/issue}}
        PutJson: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: PUT, Path: /open311/v1/issue.json}}
        PutXml: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: PUT, Path: /open311/v1/issue.xml}}
        PutHtml: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: PUT, Path: /open311/v1/issue.html}}
        Post: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /open311/v2/requests}}
        PostJson: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /open311/v2/requests.json}}
        PostXml: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /open311/v2/requests.xml}}

  IssueApi:
    Type: AWS::Serverless::Function
    Condition: HasIssues
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: issue-api}}
    Properties:
      Description: Serves the other Open311 routes
      # For decoding a photo.
      MemorySize: 512
      Environment:
        Variables: {PHOTO_BUCKET: !Ref Photos, PHOTO_FOLDER: ""}
      Policies:
        - !Ref Callers
        - !Ref SignedIn
        - Statement:
            - Effect: Allow
              Action:
                - dynamodb:BatchGetItem
                - dynamodb:BatchWriteItem
                - dynamodb:ConditionCheckItem
                - dynamodb:DeleteItem
                - dynamodb:GetItem
                - dynamodb:PutItem
                - dynamodb:Query
              Resource: !GetAtt IssuesTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource: !Sub ${IssuesTable.Arn}/index/*
            - Effect: Allow
              Action: [s3:GetObject, s3:PutObject]
              Resource: !Sub ${Photos.Arn}/*
            # Without this, S3 answers 403 for an erased photo, in place of 404.
            - Effect: Allow
              Action: [s3:ListBucket]
              Resource: !GetAtt Photos.Arn
      Events:
        Start: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: /open311}}
        Open311: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/open311/{proxy+}"}}
        Notices: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/notices/issues/{proxy+}"}}
        Index: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: /manage/issues}}
        Manage: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/manage/issues/{proxy+}"}}

  # Housing repairs

  RepairsTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      TableName: !Sub ${AWS::StackName}-repairs
      BillingMode: PAY_PER_REQUEST
      StreamSpecification: {StreamViewType: KEYS_ONLY}
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      TimeToLiveSpecification: {AttributeName: expires, Enabled: true}
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
        - {AttributeName: pk1, AttributeType: S}
        - {AttributeName: sk1, AttributeType: S}
        - {AttributeName: pk2, AttributeType: S}
        - {AttributeName: sk2, AttributeType: S}
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      GlobalSecondaryIndexes:
        - IndexName: list1
          KeySchema: [{AttributeName: pk1, KeyType: HASH}, {AttributeName: sk1, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}
        - IndexName: list2
          KeySchema: [{AttributeName: pk2, KeyType: HASH}, {AttributeName: sk2, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}

  RepairCreate:
    Type: AWS::Serverless::Function
    Condition: HasRepairs
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: repair-create}}
    Properties:
      Description: Raises housing repairs
      Policies:
        - !Ref Callers
        - Statement:
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:GetItem, dynamodb:PutItem]
              Resource: !GetAtt RepairsTable.Arn
      Events:
        Create: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /v1/repairs}}

  RepairApi:
    Type: AWS::Serverless::Function
    Condition: HasRepairs
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: repair-api}}
    Properties:
      Description: Serves the other housing repairs routes
      # For decoding a photo.
      MemorySize: 512
      Environment:
        Variables: {PHOTO_BUCKET: !Ref Photos, PHOTO_FOLDER: ""}
      Policies:
        - !Ref Callers
        - !Ref SignedIn
        - Statement:
            - Effect: Allow
              Action:
                - dynamodb:BatchGetItem
                - dynamodb:BatchWriteItem
                - dynamodb:DeleteItem
                - dynamodb:GetItem
                - dynamodb:PutItem
                - dynamodb:Query
              Resource: !GetAtt RepairsTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource: !Sub ${RepairsTable.Arn}/index/*
            - Effect: Allow
              Action: [s3:GetObject, s3:PutObject]
              Resource: !Sub ${Photos.Arn}/repairs.*
            # Without this, S3 answers 403 for an erased file, in place of 404.
            - Effect: Allow
              Action: [s3:ListBucket]
              Resource: !GetAtt Photos.Arn
      Events:
        Site: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: /repairs}}
        UnderSite: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/repairs/{proxy+}"}}
        Notices: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/notices/repairs/{proxy+}"}}
        V1: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/v1/{proxy+}"}}
        Index: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: /manage/repairs}}
        Manage: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/manage/repairs/{proxy+}"}}

  # NSOPW registry search

  RegistryTable:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      TableName: !Sub ${AWS::StackName}-registry
      BillingMode: PAY_PER_REQUEST
      StreamSpecification: {StreamViewType: KEYS_ONLY}
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      TimeToLiveSpecification: {AttributeName: expires, Enabled: true}
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
        - {AttributeName: pk1, AttributeType: S}
        - {AttributeName: sk1, AttributeType: S}
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      GlobalSecondaryIndexes:
        - IndexName: list1
          KeySchema: [{AttributeName: pk1, KeyType: HASH}, {AttributeName: sk1, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}

  OffenderSearch:
    Type: AWS::Serverless::Function
    Condition: HasRegistry
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: offender-search}}
    Properties:
      Description: Answers NSOPW queries
      Policies:
        - !Ref Callers
        - Statement:
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:GetItem, dynamodb:Query]
              Resource: !GetAtt RegistryTable.Arn
      Events:
        Query: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /nsopw-api/v1.0/query}}

  RegistryApi:
    Type: AWS::Serverless::Function
    Condition: HasRegistry
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: registry-api}}
    Properties:
      Description: Serves the other registry routes
      Policies:
        - !Ref Callers
        - !Ref SignedIn
        - Statement:
            - Effect: Allow
              Action:
                - dynamodb:BatchGetItem
                - dynamodb:BatchWriteItem
                - dynamodb:DeleteItem
                - dynamodb:GetItem
                - dynamodb:PutItem
                - dynamodb:Query
              Resource: !GetAtt RegistryTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource: !Sub ${RegistryTable.Arn}/index/list1
      Events:
        Nsopw: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/nsopw-api/{proxy+}"}}
        Index: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: /manage/registry}}
        Manage: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/manage/registry/{proxy+}"}}

  # Background work. A stack with every service switched off has none.

  Jobs:
    Type: AWS::IAM::ManagedPolicy
    Condition: HasAny
    Properties:
      Description: What doing a job takes, in whichever function does it
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:ConditionCheckItem, dynamodb:DeleteItem, dynamodb:GetItem, dynamodb:PutItem]
            Resource:
              - !If [HasLocate, !GetAtt LocateTable.Arn, !Ref AWS::NoValue]
              - !If [HasIssues, !GetAtt IssuesTable.Arn, !Ref AWS::NoValue]
              - !If [HasRepairs, !GetAtt RepairsTable.Arn, !Ref AWS::NoValue]
              - !If [HasRegistry, !GetAtt RegistryTable.Arn, !Ref AWS::NoValue]
          - !If
            - HasLocate
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query]
              Resource: !GetAtt LocateTable.Arn
            - !Ref AWS::NoValue
          - !If
            - HasLocate
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource: !Sub ${LocateTable.Arn}/index/list3
            - !Ref AWS::NoValue
          - !If
            - HasIssues
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:BatchWriteItem, dynamodb:Query]
              Resource: !GetAtt IssuesTable.Arn
            - !Ref AWS::NoValue
          - !If
            - HasRepairs
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:Query]
              Resource: !GetAtt RepairsTable.Arn
            - !Ref AWS::NoValue
          - !If
            - HasRegistry
            - Effect: Allow
              Action: [dynamodb:BatchWriteItem, dynamodb:Query]
              Resource: !GetAtt RegistryTable.Arn
            - !Ref AWS::NoValue
          # For the caps on notices.
          - Effect: Allow
            Action: [dynamodb:UpdateItem]
            Resource: !GetAtt RatesTable.Arn
            Condition: {ForAllValues:StringNotLike: {dynamodb:LeadingKeys: ["*#*"]}}
          - !If
            - HasEmail
            - Effect: Allow
              Action: [ses:SendEmail, ses:SendRawEmail]
              Resource:
                - !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:identity/*
                - !Sub arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:configuration-set/${EmailSet}
              Condition: {StringEquals: {ses:FromAddress: !Ref EmailSender}}
            - !Ref AWS::NoValue
          # A phone number has no ARN, so this allows everything that is not a topic or an app.
          - !If
            - HasTexts
            - Effect: Allow
              Action: [sns:Publish]
              NotResource: !Sub arn:${AWS::Partition}:sns:*:*:*
            - !Ref AWS::NoValue

  EmailSet:
    Type: AWS::SES::ConfigurationSet
    Condition: HasEmail

  EmailFeedback:
    Type: AWS::SNS::Topic
    Condition: HasEmail

  EmailFeedbackPolicy:
    Type: AWS::SNS::TopicPolicy
    Condition: HasEmail
    Properties:
      Topics: [!Ref EmailFeedback]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Principal: {Service: ses.amazonaws.com}
            Action: sns:Publish
            Resource: !Ref EmailFeedback
            Condition: {StringEquals: {aws:SourceAccount: !Ref AWS::AccountId}}

  EmailEvents:
    Type: AWS::SES::ConfigurationSetEventDestination
    Condition: HasEmail
    DependsOn: EmailFeedbackPolicy
    Properties:
      ConfigurationSetName: !Ref EmailSet
      EventDestination:
        Enabled: true
        MatchingEventTypes: [bounce, complaint]
        SnsDestination: {TopicARN: !Ref EmailFeedback}

  EmailFeedbackSubscription:
    Type: AWS::SNS::Subscription
    Condition: HasEmail
    Properties: {TopicArn: !Ref EmailFeedback, Protocol: lambda, Endpoint: !GetAtt StreamWorker.Arn}

  EmailFeedbackPermission:
    Type: AWS::Lambda::Permission
    Condition: HasEmail
    Properties:
      Action: lambda:InvokeFunction
      FunctionName: !Ref StreamWorker
      Principal: sns.amazonaws.com
      SourceArn: !Ref EmailFeedback

  Sweeper:
    Type: AWS::Serverless::Function
    Condition: HasAny
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: sweeper}}
    Properties:
      Description: Does whatever has fallen due
      # For the processor that comes with it: a day's tickets can fall due in the same minute.
      MemorySize: 1024
      Timeout: 58
      # The next minute's sweep is the retry.
      EventInvokeConfig: {MaximumRetryAttempts: 0, MaximumEventAgeInSeconds: 60}
      Environment:
        Variables:
          API_URL: !Sub https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}
          EMAIL_CONFIGURATION_SET: !If [HasEmail, !Ref EmailSet, ""]
          NOTICES_PER_DAY: !Ref NoticesPerDay
          NOTICES_PER_RECIPIENT: !Ref NoticesPerRecipient
          SERVICES: !Join
            - ","
            - - !If [HasLocate, locate, ""]
              - !If [HasIssues, issues, ""]
              - !If [HasRepairs, repairs, ""]
              - !If [HasRegistry, registry, ""]
      Policies:
        - !Ref Jobs
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem, dynamodb:PutItem]
              Resource: !GetAtt RatesTable.Arn
              Condition: {ForAllValues:StringEquals: {dynamodb:LeadingKeys: [sweeper]}}
            # For data requests and retention.
            - Effect: Allow
              Action: [dynamodb:BatchGetItem]
              Resource: [!GetAtt LocateTable.Arn, !GetAtt IssuesTable.Arn, !GetAtt RepairsTable.Arn]
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource:
                - !GetAtt LocateTable.Arn
                - !GetAtt IssuesTable.Arn
                - !Sub ${IssuesTable.Arn}/index/list2
                - !GetAtt RepairsTable.Arn
            - Effect: Allow
              Action: [dynamodb:Query]
              Resource:
                - !If [HasLocate, !Sub "${LocateTable.Arn}/index/list1", !Ref AWS::NoValue]
                - !If [HasLocate, !Sub "${LocateTable.Arn}/index/list2", !Ref AWS::NoValue]
                - !If [HasIssues, !Sub "${IssuesTable.Arn}/index/list1", !Ref AWS::NoValue]
                - !If [HasRepairs, !Sub "${RepairsTable.Arn}/index/list1", !Ref AWS::NoValue]
                - !If [HasRegistry, !Sub "${RegistryTable.Arn}/index/list1", !Ref AWS::NoValue]
            - !If
              - HasLocate
              - Effect: Allow
                Action: [dynamodb:BatchWriteItem]
                Resource: !GetAtt LocateTable.Arn
              - !Ref AWS::NoValue
      Events:
        EveryMinute: {Type: Schedule, Properties: {Schedule: rate(1 minute)}}

  StreamWorker:
    Type: AWS::Serverless::Function
    Condition: HasAny
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: stream-worker}}
    Properties:
      Description: Starts each job as soon as it is stored, and takes in bounces and complaints
      Environment:
        Variables:
          API_URL: !Sub https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}
          EMAIL_CONFIGURATION_SET: !If [HasEmail, !Ref EmailSet, ""]
          NOTICES_PER_DAY: !Ref NoticesPerDay
          NOTICES_PER_RECIPIENT: !Ref NoticesPerRecipient
          SERVICES: !Join
            - ","
            - - !If [HasLocate, locate, ""]
              - !If [HasIssues, issues, ""]
              - !If [HasRepairs, repairs, ""]
              - !If [HasRegistry, registry, ""]
      Policies:
        - !Ref Jobs
        - Statement:
            - Effect: Allow
              Action: [dynamodb:DescribeStream, dynamodb:GetRecords, dynamodb:GetShardIterator]
              Resource:
                - !If [HasLocate, !GetAtt LocateTable.StreamArn, !Ref AWS::NoValue]
                - !If [HasIssues, !GetAtt IssuesTable.StreamArn, !Ref AWS::NoValue]
                - !If [HasRepairs, !GetAtt RepairsTable.StreamArn, !Ref AWS::NoValue]
                - !If [HasRegistry, !GetAtt RegistryTable.StreamArn, !Ref AWS::NoValue]
            - Effect: Allow
              Action: [dynamodb:ListStreams]
              Resource: "*"
            - Effect: Allow
              Action: [sqs:SendMessage]
              Resource: !GetAtt StreamFailures.Arn

  # Says which records the worker gave up on. Their jobs are not lost: they stay due.
  StreamFailures:
    Type: AWS::SQS::Queue
    Condition: HasAny
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      MessageRetentionPeriod: 1209600
      SqsManagedSseEnabled: true

  LocateStream:
    Type: AWS::Lambda::EventSourceMapping
    Condition: HasLocate
    Properties:
      FunctionName: !Ref StreamWorker
      EventSourceArn: !GetAtt LocateTable.StreamArn
      StartingPosition: TRIM_HORIZON
      BatchSize: 100
      ParallelizationFactor: 10
      FunctionResponseTypes: [ReportBatchItemFailures]
      MaximumRetryAttempts: 3
      DestinationConfig: {OnFailure: {Destination: !GetAtt StreamFailures.Arn}}
      FilterCriteria:
        Filters:
          - Pattern: '{"eventName": ["INSERT", "MODIFY"], "dynamodb": {"Keys": {"pk": {"S": [{"prefix": "job#"}]}}}}'

  IssuesStream:
    Type: AWS::Lambda::EventSourceMapping
    Condition: HasIssues
    Properties:
      FunctionName: !Ref StreamWorker
      EventSourceArn: !GetAtt IssuesTable.StreamArn
      StartingPosition: TRIM_HORIZON
      BatchSize: 100
      ParallelizationFactor: 10
      FunctionResponseTypes: [ReportBatchItemFailures]
      MaximumRetryAttempts: 3
      DestinationConfig: {OnFailure: {Destination: !GetAtt StreamFailures.Arn}}
      FilterCriteria:
        Filters:
          - Pattern: '{"eventName": ["INSERT", "MODIFY"], "dynamodb": {"Keys": {"pk": {"S": [{"prefix": "job#"}]}}}}'

  RepairsStream:
    Type: AWS::Lambda::EventSourceMapping
    Condition: HasRepairs
    Properties:
      FunctionName: !Ref StreamWorker
      EventSourceArn: !GetAtt RepairsTable.StreamArn
      StartingPosition: TRIM_HORIZON
      BatchSize: 100
      ParallelizationFactor: 10
      FunctionResponseTypes: [ReportBatchItemFailures]
      MaximumRetryAttempts: 3
      DestinationConfig: {OnFailure: {Destination: !GetAtt StreamFailures.Arn}}
      FilterCriteria:
        Filters:
          - Pattern: '{"eventName": ["INSERT", "MODIFY"], "dynamodb": {"Keys": {"pk": {"S": [{"prefix": "job#"}]}}}}'

  RegistryStream:
    Type: AWS::Lambda::EventSourceMapping
    Condition: HasRegistry
    Properties:
      FunctionName: !Ref StreamWorker
      EventSourceArn: !GetAtt RegistryTable.StreamArn
      StartingPosition: TRIM_HORIZON
      BatchSize: 100
      ParallelizationFactor: 10
      FunctionResponseTypes: [ReportBatchItemFailures]
      MaximumRetryAttempts: 3
      DestinationConfig: {OnFailure: {Destination: !GetAtt StreamFailures.Arn}}
      FilterCriteria:
        Filters:
          - Pattern: '{"eventName": ["INSERT", "MODIFY"], "dynamodb": {"Keys": {"pk": {"S": [{"prefix": "job#"}]}}}}'

  # Alarms

  Alarms:
    Type: AWS::SNS::Topic

  AlarmSubscription:
    Type: AWS::SNS::Subscription
    Condition: HasAlarmEmail
    Properties: {TopicArn: !Ref Alarms, Protocol: email, Endpoint: !Ref AlarmEmail}

  ServerErrors:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: Callers got 5xx replies
      Namespace: AWS/ApiGateway
      MetricName: 5xx
      Dimensions: [{Name: ApiId, Value: !Ref Api}]
      Statistic: Sum
      Period: 300
      Threshold: 0
      ComparisonOperator: GreaterThanThreshold
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  LoggedCount:
    Type: AWS::Logs::MetricFilter
    Properties:
      LogGroupName: !Ref Logs
      FilterPattern: '{ $.level = "ERROR" }'
      MetricTransformations: [{MetricNamespace: !Sub "Civicline/${AWS::StackName}", MetricName: Logged, MetricValue: "1"}]

  LoggedErrors:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A function logged an error, as for a failed job, search or part of a batch
      Namespace: !Sub Civicline/${AWS::StackName}
      MetricName: Logged
      Statistic: Sum
      Period: 300
      Threshold: 0
      ComparisonOperator: GreaterThanThreshold
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  BackgroundErrors:
    Type: AWS::CloudWatch::Alarm
    Condition: HasAny
    Properties:
      AlarmDescription: The sweeper or the stream worker failed, or was throttled
      Threshold: 0
      Metrics:
        - {Id: all, Expression: SUM(METRICS())}
        - {Id: sweeperErrors, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
            Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref Sweeper}]}}}
        - {Id: sweeperThrottles, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
            Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref Sweeper}]}}}
        - {Id: streamWorkerErrors, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
            Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref StreamWorker}]}}}
        - {Id: streamWorkerThrottles, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
            Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref StreamWorker}]}}}
      ComparisonOperator: GreaterThanThreshold
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  ThrottledCount:
    Type: AWS::Logs::MetricFilter
    Properties:
      LogGroupName: !Ref AccessLogs
      FilterPattern: '{ $.lambda = "429" || ($.status = "429" && $.lambda = "-") }'
      MetricTransformations: [{MetricNamespace: !Sub "Civicline/${AWS::StackName}", MetricName: Throttled, MetricValue: "1"}]

  RequestThrottles:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: The gateway or Lambda throttled requests
      Namespace: !Sub Civicline/${AWS::StackName}
      MetricName: Throttled
      Statistic: Sum
      Period: 300
      Threshold: 0
      ComparisonOperator: GreaterThanThreshold
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  TableThrottles:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: DynamoDB throttled calls
      Threshold: 0
      Metrics:
        - {Id: all, Expression: SUM(METRICS())}
        - {Id: keysRead, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
            Namespace: AWS/DynamoDB, MetricName: ReadThrottleEvents, Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-keys"}]}}}
        - {Id: ratesWrite, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
            Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents, Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-rates"}]}}}
        - !If
          - HasLocate
          - {Id: locateRead, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: ReadThrottleEvents, Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-locate"}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasLocate
          - {Id: locateWrite, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents, Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-locate"}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasIssues
          - {Id: issuesRead, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: ReadThrottleEvents, Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-issues"}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasIssues
          - {Id: issuesWrite, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents, Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-issues"}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasRepairs
          - {Id: repairsRead, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: ReadThrottleEvents, Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-repairs"}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasRepairs
          - {Id: repairsWrite, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents, Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-repairs"}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasRegistry
          - {Id: registryRead, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: ReadThrottleEvents, Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-registry"}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasRegistry
          - {Id: registryWrite, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents, Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-registry"}]}}}
          - !Ref AWS::NoValue
      ComparisonOperator: GreaterThanThreshold
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  IndexThrottles:
    Type: AWS::CloudWatch::Alarm
    Condition: HasAny
    Properties:
      AlarmDescription: DynamoDB throttled writes to an index, which a table's own metrics leave out
      Threshold: 0
      Metrics:
        - {Id: all, Expression: SUM(METRICS())}
        - !If
          - HasLocate
          - {Id: locate1, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents,
              Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-locate"}, {Name: GlobalSecondaryIndexName, Value: list1}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasLocate
          - {Id: locate2, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents,
              Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-locate"}, {Name: GlobalSecondaryIndexName, Value: list2}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasLocate
          - {Id: locate3, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents,
              Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-locate"}, {Name: GlobalSecondaryIndexName, Value: list3}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasIssues
          - {Id: issues1, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents,
              Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-issues"}, {Name: GlobalSecondaryIndexName, Value: list1}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasIssues
          - {Id: issues2, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents,
              Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-issues"}, {Name: GlobalSecondaryIndexName, Value: list2}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasIssues
          - {Id: issues3, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents,
              Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-issues"}, {Name: GlobalSecondaryIndexName, Value: list3}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasRepairs
          - {Id: repairs1, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents,
              Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-repairs"}, {Name: GlobalSecondaryIndexName, Value: list1}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasRepairs
          - {Id: repairs2, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents,
              Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-repairs"}, {Name: GlobalSecondaryIndexName, Value: list2}]}}}
          - !Ref AWS::NoValue
        - !If
          - HasRegistry
          - {Id: registry1, ReturnData: false, MetricStat: {Period: 300, Stat: Sum, Metric: {
              Namespace: AWS/DynamoDB, MetricName: WriteThrottleEvents,
              Dimensions: [{Name: TableName, Value: !Sub "${AWS::StackName}-registry"}, {Name: GlobalSecondaryIndexName, Value: list1}]}}}
          - !Ref AWS::NoValue
      ComparisonOperator: GreaterThanThreshold
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  StreamAge:
    Type: AWS::CloudWatch::Alarm
    Condition: HasAny
    Properties:
      AlarmDescription: The stream worker is more than five minutes behind
      Namespace: AWS/Lambda
      MetricName: IteratorAge
      Dimensions: [{Name: FunctionName, Value: !Ref StreamWorker}]
      Statistic: Maximum
      Period: 300
      Threshold: 300000
      ComparisonOperator: GreaterThanThreshold
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  GivenUpCount:
    Type: AWS::Logs::MetricFilter
    Properties:
      LogGroupName: !Ref Logs
      FilterPattern: '{ $.message = "gave up a delivery" }'
      MetricTransformations: [{MetricNamespace: !Sub "Civicline/${AWS::StackName}", MetricName: GivenUp, MetricValue: "1"}]

  FailedDeliveries:
    Type: AWS::CloudWatch::Alarm
    Condition: HasAny
    Properties:
      AlarmDescription: A callback, webhook or pushed ticket did not arrive in 24 hours, and staff can resend it
      Namespace: !Sub Civicline/${AWS::StackName}
      MetricName: GivenUp
      Statistic: Sum
      Period: 300
      Threshold: 0
      ComparisonOperator: GreaterThanThreshold
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  UnsentCount:
    Type: AWS::Logs::MetricFilter
    Properties:
      LogGroupName: !Ref Logs
      FilterPattern: '{ $.message = "gave up a notice" || $.message = "reached the daily cap of notices" }'
      MetricTransformations: [{MetricNamespace: !Sub "Civicline/${AWS::StackName}", MetricName: Unsent, MetricValue: "1"}]

  UnsentNotices:
    Type: AWS::CloudWatch::Alarm
    Condition: HasAny
    Properties:
      AlarmDescription: An email or text has failed, or the stack has reached its daily cap of them
      Namespace: !Sub Civicline/${AWS::StackName}
      MetricName: Unsent
      Statistic: Sum
      Period: 300
      Threshold: 0
      ComparisonOperator: GreaterThanThreshold
      EvaluationPeriods: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

Outputs:
  ApiUrl:
    Description: The root of every route
    Value: !Sub https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}
  ApiId:
    Description: For mapping a custom domain
    Value: !Ref Api
  AlarmTopic:
    Description: Where every alarm is published
    Value: !Ref Alarms
  PhotoBucket:
    Description: Where photos are kept
    Value: !Ref Photos
