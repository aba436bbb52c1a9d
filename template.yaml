AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Civicline, a back end for 811 responses, Open311 reports, housing repairs and NSOPW search

# `civicline serve` and the tests take their tables and routes from this file too.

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
    Description: The functions' processor, which sam build must be given too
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
    Description: Comma-separated hosts that may get callbacks and webhooks although private or plain HTTP
    Type: String
    Default: ""

Conditions:
  HasLocate: !Equals [!Ref EnableLocate, "true"]
  HasIssues: !Equals [!Ref EnableIssues, "true"]
  HasRepairs: !Equals [!Ref EnableRepairs, "true"]
  HasRegistry: !Equals [!Ref EnableRegistry, "true"]

Globals:
  Function:
    Runtime: provided.al2023
    Handler: bootstrap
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
        # Declared so that `sam local --env-vars` can set it.
        AWS_ENDPOINT_URL_DYNAMODB: ""

Resources:
  Api:
    Type: AWS::Serverless::HttpApi

  Logs:
    Type: AWS::Logs::LogGroup
    DeletionPolicy: Delete
    UpdateReplacePolicy: Delete
    Properties:
      RetentionInDays: 90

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

  # 811 positive response

  LocateTable:
    Type: AWS::DynamoDB::Table
    Condition: HasLocate
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      TableName: !Sub ${AWS::StackName}-locate
      BillingMode: PAY_PER_REQUEST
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
      CodeUri: functions/single-response
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem]
              Resource: !GetAtt KeysTable.Arn
            - Effect: Allow
              Action: [dynamodb:UpdateItem]
              Resource: !GetAtt RatesTable.Arn
            - Effect: Allow
              Action: [dynamodb:GetItem, dynamodb:PutItem]
              Resource: !GetAtt LocateTable.Arn
      Events:
        Respond: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /response}}

  BatchResponse:
    Type: AWS::Serverless::Function
    Condition: HasLocate
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: batch-response}}
    Properties:
      Description: Takes a batch of 811 responses
      CodeUri: functions/batch-response
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem]
              Resource: !GetAtt KeysTable.Arn
            - Effect: Allow
              Action: [dynamodb:UpdateItem]
              Resource: !GetAtt RatesTable.Arn
            - Effect: Allow
              Action: [dynamodb:GetItem, dynamodb:PutItem]
              Resource: !GetAtt LocateTable.Arn
      Events:
        Respond: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: POST, Path: /response/batch}}

  LocateApi:
    Type: AWS::Serverless::Function
    Condition: HasLocate
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: locate-api}}
    Properties:
      Description: Serves the other 811 routes
      CodeUri: functions/locate-api
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem]
              Resource: !GetAtt KeysTable.Arn
            - Effect: Allow
              Action: [dynamodb:UpdateItem]
              Resource: !GetAtt RatesTable.Arn
            - Effect: Allow
              Action: [dynamodb:GetItem, dynamodb:PutItem]
              Resource: !GetAtt LocateTable.Arn
      Events:
        Response: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: /response}}
        UnderResponse: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/response/{proxy+}"}}

  # Open311

  IssuesTable:
    Type: AWS::DynamoDB::Table
    Condition: HasIssues
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      TableName: !Sub ${AWS::StackName}-issues
      BillingMode: PAY_PER_REQUEST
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

  IssueCreate:
    Type: AWS::Serverless::Function
    Condition: HasIssues
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: issue-create}}
    Properties:
      Description: Takes Open311 reports
      CodeUri: functions/issue-create
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem]
              Resource: !GetAtt KeysTable.Arn
            - Effect: Allow
              Action: [dynamodb:UpdateItem]
              Resource: !GetAtt RatesTable.Arn
            - Effect: Allow
              Action: [dynamodb:GetItem, dynamodb:PutItem]
              Resource: !GetAtt IssuesTable.Arn
      Events:
        Put: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: PUT, Path: /open311/v1/issue}}
        PutJson: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: PUT, Path: /open311/v1/issue.json}}
        PutXml: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: PUT, Path: /open311/v1/issue.xml}}
        PutHtml: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: PUT, Path: /open311/v1/issue.html}}

  IssueApi:
    Type: AWS::Serverless::Function
    Condition: HasIssues
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: issue-api}}
    Properties:
      Description: Serves the other Open311 routes
      CodeUri: functions/issue-api
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem]
              Resource: !GetAtt KeysTable.Arn
            - Effect: Allow
              Action: [dynamodb:UpdateItem]
              Resource: !GetAtt RatesTable.Arn
            - Effect: Allow
              Action: [dynamodb:GetItem, dynamodb:PutItem]
              Resource: !GetAtt IssuesTable.Arn
      Events:
        Open311: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/open311/{proxy+}"}}

  # Housing repairs

  RepairsTable:
    Type: AWS::DynamoDB::Table
    Condition: HasRepairs
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      TableName: !Sub ${AWS::StackName}-repairs
      BillingMode: PAY_PER_REQUEST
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

  RepairCreate:
    Type: AWS::Serverless::Function
    Condition: HasRepairs
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: repair-create}}
    Properties:
      Description: Raises housing repairs
      CodeUri: functions/repair-create
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem]
              Resource: !GetAtt KeysTable.Arn
            - Effect: Allow
              Action: [dynamodb:UpdateItem]
              Resource: !GetAtt RatesTable.Arn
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
      CodeUri: functions/repair-api
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem]
              Resource: !GetAtt KeysTable.Arn
            - Effect: Allow
              Action: [dynamodb:UpdateItem]
              Resource: !GetAtt RatesTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:GetItem, dynamodb:PutItem]
              Resource: !GetAtt RepairsTable.Arn
      Events:
        V1: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/v1/{proxy+}"}}

  # NSOPW registry search

  RegistryTable:
    Type: AWS::DynamoDB::Table
    Condition: HasRegistry
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      TableName: !Sub ${AWS::StackName}-registry
      BillingMode: PAY_PER_REQUEST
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
      CodeUri: functions/offender-search
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem]
              Resource: !GetAtt KeysTable.Arn
            - Effect: Allow
              Action: [dynamodb:UpdateItem]
              Resource: !GetAtt RatesTable.Arn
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
      CodeUri: functions/registry-api
      Policies:
        - Statement:
            - Effect: Allow
              Action: [dynamodb:GetItem]
              Resource: !GetAtt KeysTable.Arn
            - Effect: Allow
              Action: [dynamodb:UpdateItem]
              Resource: !GetAtt RatesTable.Arn
            - Effect: Allow
              Action: [dynamodb:BatchGetItem, dynamodb:GetItem, dynamodb:Query]
              Resource: !GetAtt RegistryTable.Arn
      Events:
        Nsopw: {Type: HttpApi, Properties: {ApiId: !Ref Api, Method: ANY, Path: "/nsopw-api/{proxy+}"}}

Outputs:
  ApiUrl:
    Description: The root of every route
    Value: !Sub https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}
