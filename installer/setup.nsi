; The Windows installer. package.py passes in every ${NAME} that is not defined here.

Target ${STUB}
SetCompressor /SOLID lzma
SetCompressorDictSize 32
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\ClinicScheduler"
!define UNINSTALLER "Uninstall.exe"
!define SHORTCUT "$SMPROGRAMS\${PRODUCT}.lnk"

Name "${PRODUCT}"
OutFile "${SETUP}"
BrandingText "${PRODUCT} ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\${PRODUCT}"
InstallDirRegKey HKCU "${KEY}" "InstallLocation"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "${PRODUCT}"
VIAddVersionKey "FileDescription" "${PRODUCT} setup"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "ProductVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "See THIRD-PARTY-NOTICES.txt"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs ${PRODUCT} ${VERSION} for you alone. It needs no \
    administrator rights and no internet.$\r$\n$\r$\nAn earlier version is replaced. Your clinics \
    and settings are kept."
!define MUI_FINISHPAGE_RUN "$INSTDIR\${WINDOWED}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "${PRODUCT} will be removed. Your clinic files are kept."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Fail MESSAGE
    MessageBox MB_OK|MB_ICONSTOP "${MESSAGE}" /SD IDOK
    SetErrorLevel 2
    Abort "${MESSAGE}"
!macroend

; A running program cannot be opened for writing. Nothing has been changed when this gives up.
!macro WaitUntilClosed PROGRAM
    ${DoWhile} ${FileExists} "${PROGRAM}"
        ClearErrors
        FileOpen $0 "${PROGRAM}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
            "${PRODUCT} is running. Save your work and close it, then choose Retry." \
            /SD IDCANCEL IDCANCEL`
            SetErrorLevel 2
            Abort "${PRODUCT} is running."
        ${EndIf}
    ${Loop}
!macroend

Function .onInit
    ${IfNot} ${RunningX64}
    ${OrIfNot} ${AtLeastWin10}
    ${OrIfNot} ${AtLeastBuild} 17763 ; The oldest that Qt 6 runs on.
        !insertmacro Fail "${PRODUCT} needs 64-bit Windows 10 version 1809 or later."
    ${EndIf}
FunctionEnd

Function RequireWritableFolder
    ClearErrors
    CreateDirectory "$INSTDIR"
    GetTempFileName $0 "$INSTDIR"
    ${If} ${Errors}
        !insertmacro Fail "You cannot write to $INSTDIR. Run setup again and choose another folder."
    ${EndIf}
    Delete $0
FunctionEnd

; Only the earlier version's own uninstaller knows which files it brought.
Function RemoveEarlierVersion
    ReadRegStr $1 HKCU "${KEY}" "InstallLocation"
    ${If} $1 != ""
    ${AndIf} ${FileExists} "$1\${UNINSTALLER}"
        !insertmacro WaitUntilClosed "$1\${WINDOWED}"
        !insertmacro WaitUntilClosed "$1\${CONSOLE}"
        DetailPrint "Removing the earlier version"
        ClearErrors
        ExecWait '"$1\${UNINSTALLER}" /S /UPGRADE _?=$1' $0
        ${If} ${Errors}
        ${OrIf} $0 != 0
            !insertmacro Fail "The earlier version in $1 could not be removed."
        ${EndIf}
        Delete "$1\${UNINSTALLER}"
        RMDir $1
    ${EndIf}
FunctionEnd

Section
    Call RequireWritableFolder
    Call RemoveEarlierVersion

    ; The uninstaller comes first, so that an installation that breaks off can be removed.
    SetOutPath "$INSTDIR"
    WriteUninstaller "$INSTDIR\${UNINSTALLER}"
    WriteRegStr HKCU "${KEY}" "DisplayName" "${PRODUCT}"
    WriteRegStr HKCU "${KEY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${KEY}" "DisplayIcon" "$INSTDIR\${WINDOWED}"
    WriteRegStr HKCU "${KEY}" "Publisher" "${PRODUCT}"
    WriteRegStr HKCU "${KEY}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${KEY}" "UninstallString" '"$INSTDIR\${UNINSTALLER}"'
    WriteRegStr HKCU "${KEY}" "QuietUninstallString" '"$INSTDIR\${UNINSTALLER}" /S'
    WriteRegDWORD HKCU "${KEY}" "EstimatedSize" ${KILOBYTES}
    WriteRegDWORD HKCU "${KEY}" "NoModify" 1
    WriteRegDWORD HKCU "${KEY}" "NoRepair" 1

    File /r "${FILES}"
    SetOutPath "$INSTDIR"
    CreateDirectory "$SMPROGRAMS"
    CreateShortcut "${SHORTCUT}" "$INSTDIR\${WINDOWED}"
SectionEnd

Section Uninstall
    !insertmacro WaitUntilClosed "$INSTDIR\${WINDOWED}"
    !insertmacro WaitUntilClosed "$INSTDIR\${CONSOLE}"
    !include "${REMOVALS}"
    Delete "$INSTDIR\${UNINSTALLER}"
    RMDir "$INSTDIR"
    DeleteRegKey HKCU "${KEY}"

    ; Compiled kernels, the list of fonts and the checkpoints of sweeps: all are made again.
    RMDir /r "$LOCALAPPDATA\clinic-scheduler\Cache"
    RMDir "$LOCALAPPDATA\clinic-scheduler"

    ${GetParameters} $0
    ClearErrors
    ${GetOptions} $0 "/UPGRADE" $1
    ${If} ${Errors}
        Delete "${SHORTCUT}"
        Delete "$APPDATA\${PRODUCT}\${PRODUCT}.ini"
        RMDir "$APPDATA\${PRODUCT}"
        Delete "$LOCALAPPDATA\${PRODUCT}\logs\errors.*"
        RMDir "$LOCALAPPDATA\${PRODUCT}\logs"
        ; Unsaved work is the user's, so the folder goes only if empty.
        RMDir "$LOCALAPPDATA\${PRODUCT}\recovery"
        RMDir "$LOCALAPPDATA\${PRODUCT}"
    ${EndIf}
SectionEnd
