// What a path alone says about a file.

function words(list: string): Set<string> {
  return new Set(list.trim().split(/\s+/));
}

const CODE_EXTENSIONS = words(`
  js jsx mjs cjs ts tsx mts cts coffee vue svelte astro gjs gts marko html htm xhtml css scss sass less styl
  ejs erb hbs handlebars mustache njk pug haml slim twig liquid jinja jinja2 j2 jsp cshtml razor aspx ascx cfm cfc
  heex eex templ gohtml gotmpl tmpl tpl py pyi pyx pxd pyw mojo rb rake gemspec ru php phtml hack pl pm t raku lua luau
  tcl r jl m mm sas do go rs zig nim cr d v sv svh vhd vhdl odin c h cc cpp cxx c++ hh hpp hxx h++ inc inl ipp tpp ino
  cu cuh cl metal glsl hlsl wgsl vert frag comp shader s asm wat java kt kts scala sc sbt groovy gradle clj cljs cljc
  cs csx fs fsx fsi vb vbs bas swift dart gd hx as vala ex exs erl hrl gleam hs lhs elm purs ml mli re res rkt scm ss
  lisp el fnl vim lean idr agda f for f77 f90 f95 f03 f08 pas pp dpr ada adb ads cob cbl cpy abap cls trigger apex
  sol vy move cairo qml brs sh bash zsh fish ksh csh nu bats ps1 psm1 bat cmd awk sed applescript ahk
  sql psql pgsql plsql pls pks pkb ddl hql cql kql cypher prisma graphql gql proto thrift capnp smithy tsp xsl xslt
  tf hcl nomad bicep nix dhall cue jsonnet libsonnet rego pkl sls bzl bazel star cmake mk mak just
  dockerfile containerfile jenkinsfile service timer socket nginx vcl
`);
const CODE_NAMES =
  /^(?:(?:docker|container|jenkins|make|gnumake|just|earth|tilt|vagrant|rake|gem|pod|fast|proc|caddy|snake)file(?:\.(?!md$|txt$|lock$)[\w.-]+)?|cmakelists\.txt|meson\.build|build|workspace|nginx\.conf|\.htaccess|(?:fly|netlify|wrangler)\.toml)$/;
/** YAML is as often data as not, so its name or its folder has to say that it runs something. */
const RUNNING_YAML_NAME =
  /^(?:\.(?:gitlab-ci|travis|drone|woodpecker|cirrus|goreleaser|pre-commit-config)|action|(?:docker-)?compose|azure-pipelines|bitbucket-pipelines|\.?appveyor|cloudbuild|buildspec|serverless|template|kustomization|skaffold|helmfile|taskfile|playbook|pulumi|render|deployment|service|ingress|statefulset|daemonset|cronjob|values)(?:[.-].*)?\.ya?ml$/;
const RUNNING_YAML_FOLDER =
  /(?:^|\/)(?:\.github\/(?:workflows|actions)|\.?(?:circleci|buildkite|gitlab|tekton|woodpecker|ci|pipelines)|k8s|kubernetes|kustomize|helm|charts?|manifests|deploy(?:ments?)?|infra(?:structure)?|ansible|playbooks|roles|cloudformation|argocd)\//;

const BINARY_EXTENSIONS = words(`
  png jpg jpeg gif webp avif bmp ico icns tif tiff heic psd pdf doc docx xls xlsx ppt pptx odt zip gz tgz bz2 xz zst 7z
  rar tar jar war aar whl nupkg deb rpm apk dmg iso exe dll so dylib a o lib class pyc wasm node woff woff2 ttf otf eot
  mp3 mp4 m4a mov avi mkv webm wav ogg flac sqlite sqlite3 parquet npy npz onnx safetensors
`);
const LOCK_NAMES =
  /\.(?:lock|lockb|lockfile)$|[.-]lock\.(?:json|ya?ml|hcl)$|^(?:npm-shrinkwrap\.json|go\.(?:work\.)?sum|package\.resolved|pylock\.(?:.*\.)?toml)$/;
const KEY_NAMES =
  /^\.env(?:rc|[._-].*)?$|\.(?:env|pem|key|p8|p12|pfx|ppk|jks|keystore|kdbx|gpg|tfstate|tfvars)$|^id_(?:rsa|dsa|ecdsa|ed25519)(?:_sk)?$|^\.(?:npmrc|pypirc|netrc|pgpass|htpasswd|git-credentials)$|^(?:credentials|kubeconfig|(?:credentials|secrets?)\.(?:json|ya?ml|toml))$/;
const VENDORED_FOLDER =
  /(?:^|\/)(?:node_modules|bower_components|jspm_packages|_?vendor(?:ed)?|(?:third|3rd)[-_]?party|site-packages|\.?venv|\.yarn|Pods|Carthage|Godeps)\/|(?:^|\/)(?:gradlew|mvnw)(?:\.bat|\.cmd)?$/;
const GENERATED_PATH =
  /(?:^|\/)(?:dist|__generated__|__snapshots__|\.next|\.nuxt|\.svelte-kit|__pycache__)\/|(?:\.pb(?:\.gw)?\.\w+|_pb2(?:_grpc)?\.pyi?|_pb\.(?:js|ts|d\.ts)|[._]generated\.\w+|\.(?:g|freezed)\.dart|\.(?:g|[Dd]esigner)\.cs|\.(?:[cm]?js|css)\.map|\.snap|\.pnp\.c?js)$/;

function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1).toLowerCase();
}

/** Empty when there is none. */
function extensionOf(path: string): string {
  const name = nameOf(path);
  return name.includes('.') ? name.slice(name.lastIndexOf('.') + 1) : '';
}

/** Code in any language, scripts, SQL, and CI, container and infrastructure files. */
export function isCode(path: string): boolean {
  const extension = extensionOf(path);
  if (extension !== 'yml' && extension !== 'yaml')
    return CODE_EXTENSIONS.has(extension) || CODE_NAMES.test(nameOf(path));
  return RUNNING_YAML_NAME.test(nameOf(path)) || RUNNING_YAML_FOLDER.test(path);
}

/** Only its first line can tell. */
export function mayBeScript(path: string): boolean {
  return extensionOf(path) === '';
}

/** A file whose purpose is to hold secrets, which redaction cannot be trusted to find. */
export function isKeyFile(path: string): boolean {
  const name = nameOf(path);
  return KEY_NAMES.test(name) && !/^\.env\.(?:d\.)?[cm]?[jt]s$/.test(name);
}

export function isVendored(path: string): boolean {
  return VENDORED_FOLDER.test(path);
}

export function hasGeneratedPath(path: string): boolean {
  return GENERATED_PATH.test(path);
}

/** Why a file of this name is no use to a model, wherever it is. */
export function uselessName(path: string): 'binary' | 'lock file' | 'minified' | undefined {
  if (BINARY_EXTENSIONS.has(extensionOf(path))) return 'binary';
  if (LOCK_NAMES.test(nameOf(path))) return 'lock file';
  return /[.-]min\.(?:[cm]?js|css)$/.test(nameOf(path)) ? 'minified' : undefined;
}
